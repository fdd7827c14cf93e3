namespace FunctionsRouter.Core.Configuration;

/// <summary>Joins a request's options with those of its batch or its route.</summary>
internal static class OptionMerging
{
    /// <summary>The request's own options win, except that a guard can only tighten.</summary>
    /// <param name="source">Whose the defaults are, for the message.</param>
    public static Result<RouteOptions> Over(this RouteOptions own, RouteOptions defaults, string source)
    {
        if (own == RouteOptions.None)
        {
            return defaults;
        }

        if (defaults.ForceProvider is { } forced && own.ForceProvider?.Equals(forced, StringComparison.OrdinalIgnoreCase) == false)
        {
            return RouterError.Invalid(
                $"The {source} forces the provider '{Spelling.Shorten(forced)}', and its requests cannot force another.",
                "force_provider"
            );
        }

        var merged = Overlaid(defaults, own);
        var cache = defaults.Cache is null || own.Cache is null ? merged.Cache : Overlaid(defaults.Cache, own.Cache);
        return merged with
        {
            LocalOnly = defaults.LocalOnly == true ? true : merged.LocalOnly,
            MaxCostUsd = new[] { defaults.MaxCostUsd, own.MaxCostUsd }.Min(),
            MaxLatencyMs = new[] { defaults.MaxLatencyMs, own.MaxLatencyMs }.Min(),
            TimeoutMs = new[] { defaults.TimeoutMs, own.TimeoutMs }.Min(),
            OnlyModels = defaults.OnlyModels is { } allowed
                ? [.. merged.OnlyModels!.Intersect(allowed, StringComparer.OrdinalIgnoreCase)]
                : own.OnlyModels,
            Cache = defaults.Cache?.Mode == CacheMode.CacheOnly ? cache! with { Mode = CacheMode.CacheOnly } : cache,
        };
    }

    private static T Overlaid<T>(T under, T over)
    {
        var json = RouterJson.Element(under).Editable();
        foreach (var field in RouterJson.Element(over).Fields())
        {
            json[field.Name] = field.Value.Node();
        }

        return json.Deserialize<T>(RouterJson.Options)!;
    }
}
