namespace FunctionsRouter.Core.Outcomes;

/// <summary>How an attempt ended. The names are part of the API, and are stored with runs.</summary>
internal enum Outcome
{
    Success,

    // What the provider said or did.
    Transient,
    Timeout,
    BrokenStream,
    NotContinued,
    EmptyAnswer,
    RateLimited,
    OverAllowance,
    QuotaExhausted,
    Credentials,
    UnknownModel,
    ContextOverflow,
    ContentPolicy,
    InvalidRequest,
    InvalidOutput,
    FailedCheck,

    /// <summary>The caller's schema takes too long to check, which no other answer would mend.</summary>
    Uncheckable,

    // Ended by the router or the caller.
    Cancelled,
    Deadline,

    // No call was made.
    CircuitOpen,
    CoolingDown,
    ModelLimited,
    KeyLimited,
    OverBudget,
    StorageUnavailable,
    OverMaxCost,
    NotAllowed,
    KeyRevoked,
}
