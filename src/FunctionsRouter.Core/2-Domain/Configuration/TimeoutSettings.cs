using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

internal sealed record ModelTimeouts
{
    [Range(1, TimeoutSettings.MaxMs)]
    public int? FirstTokenMs { get; init; }

    [Range(1, TimeoutSettings.MaxMs)]
    public int? IdleMs { get; init; }

    [Range(1, TimeoutSettings.MaxMs)]
    public int? AttemptMs { get; init; }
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
