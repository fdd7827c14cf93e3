using System.Collections.Frozen;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;

namespace FunctionsRouter.Core.Gate;

/// <summary>Fields with which a provider would use another model, or other bounds, than those that the gate admitted.</summary>
internal static class ModelPickingFields
{
    private static readonly FrozenSet<string> Picking = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "models",
        "preset",
        "plugins",
        "fallbacks",
        "fallback_models",
        "context_window_fallbacks",
        "context_window_fallback_dict",
        "content_policy_fallbacks",
        "model_id",
        "model_name",
        "deployment_id",
        "engine",
        "extra_body"
    );

    // Servers written in Go match names in any letter case, so "Model" would replace the "model" that the router sent.
    private static readonly FrozenSet<string> Admitted = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "model",
        "messages",
        "input",
        "prompt",
        "max_tokens",
        "max_completion_tokens",
        "n",
        "service_tier"
    );

    public static bool Includes(string name) => Picking.Contains(name) || Admitted.TryGetValue(name, out var exact) && exact != name;

    /// <summary>A hosted tool can run a model of its own, and cannot be left out without changing the answer.</summary>
    public static string? Forbids(CallScope scope, ModelRequest request) =>
        (scope.Caller.Models is not null || scope.Caller.HasBudget)
        && (request.Native?.Body.Get("tools") ?? request["tools"]).Items().Any(tool => tool.Get("model").Exists())
            ? "One of the tools names a model of its own, which this key's models and budget would not cover."
            : null;
}
