using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Failover;

internal sealed record Candidate(string Model, int? ContextWindow, string? Pool = null);

/// <summary>Wait this long, then call this model.</summary>
internal sealed record NextCall(string Model, TimeSpan Wait, int Round);

/// <summary>
/// The only copy of the failover rules. It is pure, so that the inline executor and the Durable orchestrator can share it.
/// Runs in flight replay it: a change to its decisions needs a new orchestration version.
/// </summary>
internal static class FailoverPolicy
{
    private static readonly Outcome[] RulesOutTheModel =
    [
        Outcome.ContextOverflow,
        Outcome.EmptyAnswer,
        Outcome.OverAllowance,
        Outcome.QuotaExhausted,
        Outcome.Credentials,
        Outcome.UnknownModel,
        Outcome.InvalidOutput,
        Outcome.OverMaxCost,
        Outcome.NotAllowed,
    ];

    /// <summary>How often one model is asked again without a hint that it has refused.</summary>
    private const int MaxHintRetries = 3;

    /// <summary>The next step, or null when there is an answer or no hope of one.</summary>
    /// <param name="chance">From 0 to 1, for jitter.</param>
    public static NextCall? Next(
        IReadOnlyList<Candidate> plan,
        IReadOnlyList<Attempt> attempts,
        FailoverRules rules,
        DateTimeOffset now,
        double chance
    )
    {
        if (attempts.Count == 0)
        {
            return plan.Count > 0 ? new(plan[0].Model, TimeSpan.Zero, 0) : null;
        }

        // The loser of a hedge says nothing about its model.
        var tried = attempts.Where(attempt => attempt.Outcome != Outcome.Cancelled).ToList();
        if (tried.Count == 0 || now >= rules.Deadline || tried.Exists(attempt => EndsTheRequest(attempt, rules)))
        {
            return null;
        }

        var last = tried[^1];
        var round = last.Round ?? 0;
        var viable = Viable(plan, tried, rules);
        var thisRound = tried.FindAll(attempt => (attempt.Round ?? 0) == round);
        var untried =
            last.Outcome == Outcome.KeyLimited
                ? []
                : WithRoundsLeft(viable, tried, round, rules)
                    .FindAll(model => HasTurnLeft(thisRound.FindAll(attempt => attempt.Model == model)) && !(ReadyAt(model, tried) > now));
        NextCall? Retry(Attempt failed) =>
            RetryWait(failed, thisRound, anotherIsLeft: untried.Count > 0, rules, now, chance) is { } wait && now + wait < rules.Deadline
                ? new(failed.Model, wait, round)
                : null;

        var pool = PoolOf(last, plan);
        var next = pool is null ? Retry(last) : WithinPool(pool, thisRound, untried, Retry, rules);
        return next ?? (untried.Count > 0 ? new(untried[0], TimeSpan.Zero, round) : NextRound(viable, tried, round, rules, now, chance));
    }

    /// <summary>The members of the pool that is still at its turn. Null for a lone model, and for every run that began before pools.</summary>
    private static List<string>? PoolOf(Attempt last, IReadOnlyList<Candidate> plan) =>
        last is { RefusedHints: null, Outcome: not (Outcome.InvalidOutput or Outcome.KeyLimited) }
        && plan.FirstOrDefault(candidate => candidate.Model == last.Model)?.Pool is { } pool
            ? [.. plan.Where(candidate => pool.Equals(candidate.Pool, StringComparison.OrdinalIgnoreCase)).Select(member => member.Model)]
            : null;

    /// <summary>Another member at once. When all have failed, the pool gets the retries of one model, each on the member that is ready first.</summary>
    private static NextCall? WithinPool(
        List<string> members,
        List<Attempt> thisRound,
        List<string> untried,
        Func<Attempt, NextCall?> retry,
        FailoverRules rules
    )
    {
        if (untried.Find(members.Contains) is { } member)
        {
            return new(member, TimeSpan.Zero, thisRound[^1].Round ?? 0);
        }

        var turns = thisRound
            .Where(attempt => members.Contains(attempt.Model) && attempt is { RefusedHints: null, Outcome: not Outcome.InvalidOutput })
            .GroupBy(attempt => attempt.Model)
            .ToList();
        var retries = turns.Sum(own => own.Count() - 1);
        var allowed = thisRound[^1].Outcome == Outcome.ModelLimited ? Math.Max(1, rules.Retry.MaxRetries) : rules.Retry.MaxRetries;
        return retries < allowed
            ? turns.Select(own => retry(thisRound.FindLast(attempt => attempt.Model == own.Key)!)).MinBy(call => call?.Wait)
            : null;
    }

    // In a hedge, the rival's attempt may stand between a refused hint and the try without it.
    private static bool HasTurnLeft(List<Attempt> own) =>
        own.Count == 0 || own[^1].RefusedHints is not null && own.Count(attempt => attempt.RefusedHints is not null) <= MaxHintRetries;

    private static bool EndsTheRequest(Attempt attempt, FailoverRules rules) =>
        attempt.Outcome switch
        {
            Outcome.Success or Outcome.ContentPolicy or Outcome.Deadline or Outcome.Uncheckable or Outcome.KeyRevoked => true,
            Outcome.InvalidRequest => rules.RefusalEnds,
            Outcome.KeyLimited => rules.WaitsForLimits && attempt.RetryAt is null,
            _ => false,
        };

    private static bool RulesOut(Attempt attempt, FailoverRules rules) =>
        attempt.Outcome switch
        {
            Outcome.InvalidRequest => attempt.RefusedHints is null,
            Outcome.OverBudget => !rules.WaitsForLimits || attempt.RetryAt is null,
            _ => RulesOutTheModel.Contains(attempt.Outcome),
        };

    /// <summary>The models that might still answer, in the plan's order.</summary>
    private static List<string> Viable(IReadOnlyList<Candidate> plan, List<Attempt> tried, FailoverRules rules)
    {
        bool Had(Candidate candidate, Func<Attempt, bool> fits) =>
            tried.Exists(attempt => attempt.Model == candidate.Model && fits(attempt));

        var tooSmall = plan.Where(candidate => Had(candidate, attempt => attempt.Outcome == Outcome.ContextOverflow))
            .Max(candidate => candidate.ContextWindow);
        var viable = plan.Where(candidate =>
            !(candidate.ContextWindow <= tooSmall) && !Had(candidate, attempt => RulesOut(attempt, rules))
        );
        return [.. viable.Select(candidate => candidate.Model)];
    }

    /// <summary>Those that may be tried in this round. Once the rounds are used up, only a model that is waiting out a limit is left.</summary>
    private static List<string> WithRoundsLeft(List<string> viable, List<Attempt> tried, int round, FailoverRules rules)
    {
        if (!rules.WaitsForLimits)
        {
            return round <= rules.ExtraRounds ? viable : [];
        }

        return RoundsUsed(tried, round) <= rules.ExtraRounds
            ? viable
            : viable.FindAll(model =>
                tried.FindLast(attempt => attempt.Model == model) is not { } last || last.MetALimit() || WasToldToWait(last)
            );
    }

    private static int RoundsUsed(List<Attempt> tried, int before) =>
        tried.Where(attempt => attempt.Round < before && !attempt.MetALimit()).DistinctBy(attempt => attempt.Round).Count();

    private static bool WasToldToWait(Attempt attempt) => attempt is { Outcome: Outcome.RateLimited, RetryAt: not null };

    private static TimeSpan? RetryWait(
        Attempt last,
        List<Attempt> thisRound,
        bool anotherIsLeft,
        FailoverRules rules,
        DateTimeOffset now,
        double chance
    )
    {
        var own = thisRound.FindAll(attempt => attempt.Model == last.Model);
        if (last.RefusedHints is not null)
        {
            return HasTurnLeft(own) ? TimeSpan.Zero : null;
        }

        var isReask = last.Outcome == Outcome.InvalidOutput;
        var tries = own.Count(attempt => attempt.RefusedHints is null && (attempt.Outcome == Outcome.InvalidOutput) == isReask);
        if (isReask)
        {
            return tries <= rules.Reasks ? TimeSpan.Zero : null;
        }

        var worthRetrying = last.Outcome switch
        {
            Outcome.Transient or Outcome.RateLimited => tries <= rules.Retry.MaxRetries,
            Outcome.Timeout or Outcome.BrokenStream => tries <= rules.Retry.MaxRetries && !anotherIsLeft,
            Outcome.ModelLimited => tries <= Math.Max(1, rules.Retry.MaxRetries) && !anotherIsLeft,
            _ => false,
        };
        var wait = last.RetryAt is { } asked ? Later(asked, now) - now : Backoff(rules.Retry, tries - 1, rules.Retry.MaxDelayMs, chance);
        return worthRetrying && wait.TotalMilliseconds <= rules.Retry.MaxDelayMs ? wait : null;
    }

    private static NextCall? NextRound(
        List<string> viable,
        List<Attempt> tried,
        int round,
        FailoverRules rules,
        DateTimeOffset now,
        double chance
    )
    {
        viable = WithRoundsLeft(viable, tried, round + 1, rules);
        if (viable.Count == 0)
        {
            return null;
        }

        // A model that named no time is tried after a backoff that carries on from the retries within a round.
        var afterBackoff = now + Backoff(rules.Retry, rules.Retry.MaxRetries + round, rules.MaxRoundDelayMs, chance);
        // Past its rounds a run asks ever less often, since each 429 is a call and stays in its attempts.
        var over = RoundsUsed(tried, round + 1) - rules.ExtraRounds;
        var isSlowed = over > 0 && WasToldToWait(tried[^1]);
        var earliest = isSlowed ? now.AddSeconds(Math.Min(Math.Pow(2, Math.Min(over, 8)), (rules.Deadline - now).TotalSeconds / 2)) : now;
        var soonest = viable
            .Select(model => (Model: model, At: Later(ReadyAt(model, tried) ?? afterBackoff, earliest)))
            .MinBy(entry => entry.At);
        var awaitsLimit =
            rules.WaitsForLimits
            && (
                isSlowed
                || tried[^1].Outcome == Outcome.KeyLimited
                || tried.FindLast(attempt => attempt.Model == soonest.Model)?.MetALimit() == true
            );
        var wait = TimeSpan.FromMilliseconds(
            Math.Min((soonest.At - now).TotalMilliseconds, awaitsLimit ? double.MaxValue : rules.MaxRoundDelayMs)
        );
        return soonest.At < rules.Deadline ? new(soonest.Model, wait, round + 1) : null;
    }

    // A key's limit holds for every model.
    private static DateTimeOffset? ReadyAt(string model, List<Attempt> tried) =>
        (tried[^1].Outcome == Outcome.KeyLimited ? tried[^1] : tried.FindLast(attempt => attempt.Model == model))?.RetryAt;

    private static TimeSpan Backoff(RetrySettings retry, int step, int maxMs, double chance) =>
        TimeSpan.FromMilliseconds(
            Math.Min(maxMs, retry.InitialDelayMs * Math.Pow(retry.BackoffFactor, step)) * (retry.Jitter ? 0.5 + chance / 2 : 1)
        );

    private static DateTimeOffset Later(DateTimeOffset a, DateTimeOffset b) => a > b ? a : b;
}
