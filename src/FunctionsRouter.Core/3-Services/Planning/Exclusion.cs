using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Planning;

internal enum ExclusionKind
{
    Unsuitable,
    NotAllowed,
    TooLong,

    /// <summary>Over `max_cost_usd` or `max_latency_ms`: the only kind that `when_nothing_fits` relaxes.</summary>
    OverPreference,

    /// <summary>It would be in the plan, but cannot be called just now.</summary>
    Unavailable,
}

internal sealed record Exclusion(Model Model, ExclusionKind Kind, string Reason, Refusal? Refusal = null);
