using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

internal sealed record RunSettings
{
    /// <summary>How many more times a run goes round its plan.</summary>
    [Range(0, 100)]
    public int MaxRetries { get; init; } = 5;

    [Range(0, TimeoutSettings.MaxMs)]
    public int MaxDelayMs { get; init; } = 300_000;

    [Range(1, TimeoutSettings.MaxMs)]
    public int DeadlineMs { get; init; } = 3_600_000;

    [Range(1, 3650)]
    public int RetentionDays { get; init; } = 7;
}
