using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

internal enum Strategy
{
    Priority,
    Weighted,
    Cheapest,
    Fastest,
    LocalFirst,
    Semantic,
    Learned,
    Balanced,
}

internal enum WhenNothingFits
{
    Error,
    Cheapest,
    Fastest,
    LocalFirst,
}

internal sealed record RoutingSettings
{
    public Strategy Strategy { get; init; }

    [Range(1, 1000)]
    public int TopK { get; init; } = 3;

    public string? DefaultModel { get; init; }

    public WhenNothingFits WhenNothingFits { get; init; }

    public ScoreWeights Weights { get; init; } = new();

    [Range(0d, 1d)]
    public double CostSensitivity { get; init; } = 0.5;

    public ShadowSettings? Shadow { get; init; }
}

internal sealed record ScoreWeights
{
    public double Capability { get; init; } = 0.5;

    public double Cost { get; init; } = 0.3;

    public double Latency { get; init; } = 0.2;
}
