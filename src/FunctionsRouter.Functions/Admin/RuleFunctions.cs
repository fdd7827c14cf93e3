using FunctionsRouter.Core.Gate;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Admin;

internal sealed class RuleFunctions(Api api, RefusedHints refusedHints)
{
    [Function(nameof(ListSuggestedRules))]
    [Describe("Parameters that a model refused in the last week, and then answered without.", Returns = typeof(Listing<SuggestedRule>))]
    public Task ListSuggestedRules(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/admin/suggested-rules")] HttpRequest http
    ) => api.Admin(http, async _ => Response.Json(new Listing<SuggestedRule>(await refusedHints.SuggestionsAsync())));
}
