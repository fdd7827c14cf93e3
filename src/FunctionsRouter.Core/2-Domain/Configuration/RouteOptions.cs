using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

/// <summary>What one request may ask of the router. Unset options follow the configuration.</summary>
internal record RouteOptions
{
    public static readonly RouteOptions None = new();

    [Range(1, 1000)]
    public int? TopK { get; init; }

    public string? ForceProvider { get; init; }

    public Strategy? Strategy { get; init; }

    [Range(0d, 1d)]
    public double? CostSensitivity { get; init; }

    public string? QueryType { get; init; }

    public decimal? MaxCostUsd { get; init; }

    public int? MaxLatencyMs { get; init; }

    public bool? LocalOnly { get; init; }

    [Range(1, TimeoutSettings.MaxMs)]
    public int? TimeoutMs { get; init; }

    public StreamRecovery? StreamRecovery { get; init; }

    [Range(0, TimeoutSettings.MaxMs)]
    public int? HedgeAfterMs { get; init; }

    public CacheOptions? Cache { get; init; }

    public OverflowMethod? OnOverflow { get; init; }

    public RecursionOptions? Recursion { get; init; }

    public RewriteOptions? RewriteQuery { get; init; }

    public bool? SplitSchema { get; init; }

    [Range(0, FailoverSettings.MostReasks)]
    public int? MaxReasks { get; init; }

    /// <summary>The ids among which the router chooses. Ties go to the earlier one.</summary>
    public IReadOnlyList<string>? OnlyModels { get; init; }

    public EvaluatorSpec? Evaluator { get; init; }
}

internal sealed record CacheOptions
{
    public CacheMode? Mode { get; init; }

    [Range(1, CacheSettings.MaxTtlSeconds)]
    public int? TtlSeconds { get; init; }

    public IReadOnlyList<string>? Tags { get; init; }

    /// <summary>False keeps the request out of the cache for similar questions: it neither gets such an answer nor gives one.</summary>
    public bool? Similarity { get; init; }
}
