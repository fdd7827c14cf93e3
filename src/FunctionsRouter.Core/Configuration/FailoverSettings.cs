using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

internal enum StreamRecovery
{
    Error,
    Continue,
    Buffer,
}

internal sealed record FailoverSettings
{
    public const int MostReasks = 10;

    public StreamRecovery StreamRecovery { get; init; }

    [Range(0, TimeoutSettings.MaxMs)]
    public int? HedgeAfterMs { get; init; }

    /// <summary>How often one model may correct an answer that is not in the requested format.</summary>
    [Range(0, MostReasks)]
    public int MaxReasks { get; init; } = 2;
}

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

internal sealed record TimeoutSettings
{
    public const int MaxMs = 86_400_000;

    /// <summary>Unset means 30 s, or longer for a reasoning model; likewise the next two.</summary>
    [Range(1, MaxMs)]
    public int? FirstTokenMs { get; init; }

    [Range(1, MaxMs)]
    public int? IdleMs { get; init; }

    [Range(1, MaxMs)]
    public int? AttemptMs { get; init; }

    // Azure's front end gives up on a response after 230 s.
    [Range(1, MaxMs)]
    public int RequestMs { get; init; } = 220_000;

    [Range(10, MaxMs)]
    public int HeartbeatMs { get; init; } = 3000;
}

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

internal sealed record HealthSettings
{
    public bool Probes { get; init; } = true;
}
