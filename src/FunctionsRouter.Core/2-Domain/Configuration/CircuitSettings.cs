using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

internal sealed record CircuitSettings
{
    [Range(1, int.MaxValue)]
    public int FailureThreshold { get; init; } = 5;

    [Range(0, TimeoutSettings.MaxMs)]
    public int CooldownMs { get; init; } = 30_000;

    /// <summary>After a fault that needs a person: quota, credentials or an unknown model.</summary>
    [Range(0, TimeoutSettings.MaxMs)]
    public int LongCooldownMs { get; init; } = 600_000;

    [Range(1, 100)]
    public int SuccessesToClose { get; init; } = 1;

    [Range(0.01, 1d)]
    public double? FailureRate { get; init; }

    [Range(1, TimeoutSettings.MaxMs)]
    public int WindowMs { get; init; } = 60_000;

    [Range(1, int.MaxValue)]
    public int MinimumAttempts { get; init; } = 20;
}
