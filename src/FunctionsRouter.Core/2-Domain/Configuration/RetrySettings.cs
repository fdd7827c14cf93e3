using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

internal sealed record RetrySettings
{
    [Range(0, 20)]
    public int MaxRetries { get; init; } = 2;

    [Range(0, TimeoutSettings.MaxMs)]
    public int InitialDelayMs { get; init; } = 500;

    [Range(1d, 100d)]
    public double BackoffFactor { get; init; } = 2;

    [Range(0, TimeoutSettings.MaxMs)]
    public int MaxDelayMs { get; init; } = 2000;

    public bool Jitter { get; init; } = true;
}
