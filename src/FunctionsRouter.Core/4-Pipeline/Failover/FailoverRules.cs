using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Failover;

/// <param name="ExtraRounds">How often to go round the plan again. Only runs do.</param>
/// <param name="Reasks">How often one model may correct an answer that is not in the requested format.</param>
internal sealed record FailoverRules(
    RetrySettings Retry,
    DateTimeOffset Deadline,
    int ExtraRounds = 0,
    int MaxRoundDelayMs = 0,
    int Reasks = 0
)
{
    /// <summary>A model's refusal ends the request. Only runs of version 1 keep this rule.</summary>
    public bool RefusalEnds { get; init; }

    /// <summary>A limit is waited out until the deadline, and a round that met nothing else does not count.</summary>
    public bool WaitsForLimits { get; init; }
}
