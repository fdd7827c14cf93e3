namespace FunctionsRouter.Core.Outcomes;

/// <summary>Chooses the one error that sums up attempts which gave no answer.</summary>
internal static class FinalError
{
    public static readonly RouterError KeyRevoked = new(ErrorCode.InvalidApiKey, "The key has been revoked, or has expired.");

    /// <param name="refusalEnds">As in <c>FailoverRules</c>.</param>
    public static RouterError From(
        IReadOnlyList<Attempt> attempts,
        DateTimeOffset now,
        bool usedCallerKey = false,
        bool refusalEnds = false
    )
    {
        var last = attempts
            .Where(attempt => attempt.Outcome != Outcome.Cancelled)
            .GroupBy(attempt => attempt.Model)
            .Select(tries => tries.Last())
            .ToList();
        var deciding = Deciding(last, refusalEnds);
        var (code, advice) = Judge(deciding, attempts.Any(attempt => attempt.MadeCall()), usedCallerKey);
        var waitedFor = code == ErrorCode.RateLimitExceeded ? last.Where(attempt => attempt.Outcome == Outcome.KeyLimited) : last;
        return new(code, $"{advice} {string.Join(" | ", last.Select(attempt => attempt.Describe()))}".TrimEnd())
        {
            Param = deciding.Find(attempt => attempt.Outcome == Outcome.InvalidRequest)?.Param,
            RetryAfter = waitedFor.Min(attempt => attempt.RetryAt) - now,
        };
    }

    // A fallback's refusal is no verdict on a request that the first choice will answer once it is back.
    private static List<Attempt> Deciding(List<Attempt> last, bool refusalEnds)
    {
        static bool IsRefusal(Attempt attempt) => attempt.Outcome is Outcome.InvalidRequest or Outcome.ContextOverflow;
        static bool IsLasting(Attempt attempt) =>
            IsRefusal(attempt)
            || attempt.Outcome
                is Outcome.Credentials
                    or Outcome.UnknownModel
                    or Outcome.QuotaExhausted
                    or Outcome.OverAllowance
                    or Outcome.OverBudget
                    or Outcome.OverMaxCost
                    or Outcome.NotAllowed;

        if (refusalEnds || !last.Exists(attempt => attempt.Outcome == Outcome.InvalidRequest))
        {
            return last;
        }

        return last.TrueForAll(IsLasting) ? [last.First(IsRefusal)] : last.FindAll(attempt => !IsRefusal(attempt));
    }

    private static (ErrorCode Code, string Advice) Judge(List<Attempt> last, bool madeCall, bool usedCallerKey)
    {
        bool All(params Outcome[] outcomes) => last.TrueForAll(attempt => outcomes.Contains(attempt.Outcome));
        bool Any(Outcome outcome) => last.Exists(attempt => attempt.Outcome == outcome);

        return last switch
        {
            [] => (ErrorCode.Cancelled, "The request was cancelled."),
            _ when Any(Outcome.KeyRevoked) => (KeyRevoked.Code, KeyRevoked.Message),
            _ when Any(Outcome.ContentPolicy) => (ErrorCode.ContentPolicy, "The provider refused this content. Change the prompt."),
            _ when Any(Outcome.InvalidRequest) => (
                ErrorCode.ProviderRejectedRequest,
                "The provider rejected the request. Correct it and send it again."
            ),
            _ when Any(Outcome.KeyLimited) => (ErrorCode.RateLimitExceeded, "This key or its user is over a rate limit."),
            _ when Any(Outcome.Deadline) || All(Outcome.Timeout) => (
                ErrorCode.Timeout,
                "No answer came in time. Allow more time, or submit a run."
            ),
            _ when Any(Outcome.InvalidOutput) => (
                ErrorCode.InvalidModelOutput,
                "No model answered in the requested format. The attempts hold each raw answer."
            ),
            _ when Any(Outcome.Uncheckable) => (
                ErrorCode.InvalidModelOutput,
                "The answer could not be checked against the schema. The attempts hold it."
            ),
            _ when All(Outcome.NotAllowed) => (ErrorCode.ModelNotAllowed, "This request may not use the model."),
            _ when All(Outcome.OverMaxCost, Outcome.NotAllowed) => (
                ErrorCode.NoModelFits,
                "What is left of max_cost_usd does not cover the next call. Raise it."
            ),
            _ when All(Outcome.ContextOverflow) => (ErrorCode.ContextLengthExceeded, "The prompt is too long for the models. Shorten it."),
            _ when All(Outcome.OverBudget) => (
                ErrorCode.BudgetExceeded,
                "The budget does not cover the request. Wait for the next period, or lower max_tokens."
            ),
            _ when All(Outcome.StorageUnavailable, Outcome.OverBudget) => (
                ErrorCode.StorageUnavailable,
                "The budget cannot be checked while storage is down. Try again shortly."
            ),
            _ when All(Outcome.Credentials) && usedCallerKey => (
                ErrorCode.ProviderKeyRejected,
                "The provider refused the key that came with this request. Check it."
            ),
            _ when All(Outcome.Credentials) => (
                ErrorCode.ProviderCredentials,
                "The provider refused the router's credentials. The admin must correct its key."
            ),
            _ when All(Outcome.RateLimited, Outcome.OverAllowance, Outcome.CoolingDown, Outcome.ModelLimited) => (
                ErrorCode.ProvidersRateLimited,
                "Every model in the plan is rate limited. Wait for Retry-After."
            ),
            _ when !madeCall => (ErrorCode.NoModelAvailable, "No model is available now. Wait for Retry-After, or submit a run."),
            _ when All(Outcome.QuotaExhausted) => (
                ErrorCode.AllModelsFailed,
                "The providers' quota or credit is used up. The admin must add more."
            ),
            _ => (ErrorCode.AllModelsFailed, "Every model in the plan failed. Try again, or submit a run."),
        };
    }
}
