using FunctionsRouter.Core.Learning;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Admin;

internal sealed class ShadowFunctions(Api api, ShadowScores scores)
{
    [Function(nameof(GetShadowReport))]
    [Describe(
        "By query type: how often the cheap model sufficed in shadow samples, and what was saved.",
        Returns = typeof(Listing<ShadowTally>)
    )]
    public Task GetShadowReport([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/admin/shadow")] HttpRequest http) =>
        api.Admin(http, async _ => Response.Json(new Listing<ShadowTally>(await scores.ReportAsync())));
}
