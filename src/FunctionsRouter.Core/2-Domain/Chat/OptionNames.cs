using System.Collections.Frozen;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Chat;

/// <summary>Tells the router's options from fields for the provider. A guard such as `local_only` must never be passed on unnoticed.</summary>
internal static class OptionNames
{
    private static readonly FrozenSet<string> All = RouterJson
        .Options.GetTypeInfo(typeof(RouteOptions))
        .Properties.Select(property => property.Name)
        .ToFrozenSet();

    // Some providers have parameters of the names left out.
    private static readonly string[] OursAlone = [.. All.Except(["top_k", "cache", "strategy"])];

    private static readonly FrozenSet<string> Usual = FrozenSet.Create("model", "messages", "query", "stream", "max_tokens", "temperature");

    public static bool Contains(string name) => All.Contains(name);

    /// <summary>An error if a field that would go to the provider is one of our options, misplaced or mistyped.</summary>
    public static RouterError? Mistaken(string name, bool optionsAtTop)
    {
        if (Usual.Contains(name) || Array.Find(OursAlone, option => Spelling.Nearly(option, name)) is not { } meant)
        {
            return null;
        }

        var advice = optionsAtTop ? $"Did you mean '{meant}'?" : $"Send it as \"router\": {{\"{meant}\": ...}}.";
        return RouterError.Invalid($"'{name}' would be passed to the provider, and not applied by the router. {advice}", name);
    }
}
