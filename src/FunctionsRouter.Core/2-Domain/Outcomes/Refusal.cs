namespace FunctionsRouter.Core.Outcomes;

/// <summary>Why a model is not being called now, and when that may change.</summary>
internal sealed record Refusal(Outcome Outcome, string Reason, DateTimeOffset? Until)
{
    /// <summary>No wait would help: the request is larger than the whole limit.</summary>
    public bool IsFinal { get; init; }

    /// <summary>Only the key's or the request's other calls in flight are in the way.</summary>
    public bool AwaitsOtherCalls { get; init; }

    /// <summary>For a request that its key's limits did not admit.</summary>
    public RouterError AsKeyError(DateTimeOffset now) =>
        new(ErrorCode.RateLimitExceeded, $"{Reason} Wait for Retry-After.") { RetryAfter = Until - now };
}
