using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Steps;

internal static class SideRequests
{
    /// <summary>A question of the router's own, under the options of the request that it serves.</summary>
    /// <param name="model">Null for the request's own.</param>
    /// <param name="maxTokens">Sent only under a cap on cost, where a call needs an output limit.</param>
    public static ChatRequest Aside(this ChatRequest source, string system, string user, string? model, int maxTokens) =>
        new([Message.Create("system", system), Message.Create("user", user)])
        {
            Model = model ?? source.Model,
            Headers = source.Headers,
            Parameters = source.Options.MaxCostUsd is null
                ? []
                : new Dictionary<string, JsonElement> { ["max_tokens"] = RouterJson.Element(maxTokens) },
            Options = source.Options.ForStep() with
            {
                OnlyModels = model is null || Spelling.Same(Model.Auto, model) ? source.Options.OnlyModels : null,
            },
        };

    /// <summary>Without what is done once for a whole request.</summary>
    public static RouteOptions ForStep(this RouteOptions options) =>
        options with
        {
            OnOverflow = null,
            RewriteQuery = null,
            SplitSchema = null,
            Evaluator = null,
            Cache = new() { Mode = CacheMode.Off },
        };
}
