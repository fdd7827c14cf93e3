using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Gate;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Admin;

/// <param name="Value">Set if only this value was refused.</param>
/// <param name="RefusedFields">Those in force for the model, with the catalog's. A rule must repeat them, since it replaces them.</param>
internal sealed record RuleSuggestion(
    string Model,
    string Parameter,
    string? Value,
    DateTimeOffset SeenAt,
    IReadOnlyList<string> RefusedFields
)
{
    public static RuleSuggestion Of(SuggestedRule rule, ActiveConfig config) =>
        new(rule.Model, rule.Parameter, rule.Value, rule.SeenAt, config.FindModel(rule.Model)?.Rules.RefusedFields ?? []);
}

internal sealed class RuleFunctions(Api api, RefusedHints refusedHints)
{
    [Function(nameof(ListSuggestedRules))]
    [Describe("Parameters that a model refused in the last week, and then answered without.", Returns = typeof(Listing<RuleSuggestion>))]
    public Task ListSuggestedRules(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/admin/suggested-rules")] HttpRequest http
    ) => api.Admin(http, ListAsync);

    private async Task<Result<Response>> ListAsync(Call call)
    {
        var rules = await refusedHints.SuggestionsAsync();
        return Response.Json(new Listing<RuleSuggestion>(rules.ConvertAll(rule => RuleSuggestion.Of(rule, call.Config))));
    }
}
