using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Planning;

/// <summary>The hard constraints. What is unknown about a model excludes nothing.</summary>
internal static class Constraints
{
    public static Exclusion? Check(Model model, PlanningInput input, IReadOnlyList<Feature> needs) =>
        Exclude(model, ExclusionKind.NotAllowed, NotAllowed(model, input))
        ?? Exclude(model, ExclusionKind.Unsuitable, Unsuitable(model, input, needs))
        ?? Exclude(model, ExclusionKind.TooLong, TooLong(model, input.Request))
        ?? Exclude(model, ExclusionKind.OverPreference, OverPreference(model, input));

    /// <summary>The most prompt tokens that the model takes beside the requested output, if that is known.</summary>
    public static int? Room(Model model, ModelRequest request)
    {
        if (model.ContextWindow is not { } window)
        {
            return null;
        }

        var output = Math.Min(request.MaxOutputTokens(model) ?? 0, model.MaxOutputTokens ?? int.MaxValue);
        return Math.Min(window - output, model.MaxInputTokens ?? window);
    }

    private static Exclusion? Exclude(Model model, ExclusionKind kind, string? reason) => reason is null ? null : new(model, kind, reason);

    private static string? NotAllowed(Model model, PlanningInput input) =>
        !input.Caller.MayUse(model) ? "It is not among this key's models."
        : input.Caller.HasBudget && model.Pricing is null ? "It has no price, so it cannot be charged to this key's budget."
        : null;

    private static string? Unsuitable(Model model, PlanningInput input, IReadOnlyList<Feature> needs)
    {
        if (!model.Config.Enabled)
        {
            return "It is disabled.";
        }

        if (model.Kind != input.Request.Kind || !ProviderAdapter.For(model).Serves(input.Request))
        {
            return $"It does not serve this {RouterJson.Name(input.Request.Kind)} request: its kind is {RouterJson.Name(model.Kind)}, on {RouterJson.Name(model.Provider.Kind)}.";
        }

        if (input.Options.ForceProvider is { } forced && !model.Provider.Name.Equals(forced, StringComparison.OrdinalIgnoreCase))
        {
            return $"It is not served by {forced}, the forced provider.";
        }

        if (input.Options.LocalOnly == true && !model.Provider.IsLocal)
        {
            return CallScope.WhyLocal(input.PrivateValues);
        }

        if (input.Request.Native?.NeedsClaudeFor is { } untranslatable && !ProviderAdapter.For(model).SpeaksMessages)
        {
            return $"Only Claude takes {untranslatable}.";
        }

        if (input.Request is ChatRequest { Original.ForcesHostedTool: true } && !model.UsesResponses(input.Request))
        {
            return "'tool_choice' forces a hosted tool, which it does not have.";
        }

        var rules = model.RulesFor(input.Request);
        foreach (var need in needs)
        {
            var capable = need switch
            {
                Feature.Tools => model.Has(Capability.Tools),
                Feature.Vision => model.Has(Capability.Vision),
                Feature.JsonSchema => model.Has(Capability.JsonSchema),
                _ => true,
            };
            if (!capable || RequestNeeds.IsRefused(need, input.Request, rules))
            {
                return $"It does not support {RequestNeeds.Describe(need)}.";
            }
        }

        return EmbeddingParts.Excess(input.Request, model);
    }

    private static string? TooLong(Model model, ModelRequest request)
    {
        // An embedding model's window bounds each input and not their sum, so there the provider decides.
        if (request is not ChatRequest || Room(model, request) is not { } room)
        {
            return null;
        }

        var prompt = request.Size.Near(room);
        return prompt > room
            ? $"Its context window of {model.ContextWindow} tokens leaves room for {Math.Max(0, room)} beside the requested output, and the prompt has about {prompt}."
            : null;
    }

    private static string? OverPreference(Model model, PlanningInput input)
    {
        if (input.Options.MaxCostUsd is { } maxCost && input.EstimatedCost(model) is { } cost && cost > maxCost)
        {
            return $"Its estimated cost of ${cost:0.######} is over max_cost_usd.";
        }

        if (input.Options.MaxLatencyMs is { } maxLatency && input.Latency(model) is { } latency && latency > maxLatency)
        {
            return $"Its latency of {latency:0} ms is over max_latency_ms.";
        }

        return null;
    }
}
