using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Failover;

internal sealed record Candidate(string Model, int? ContextWindow);

/// <param name="ExtraRounds">How often to go round the plan again. Only runs do.</param>
/// <param name="Reasks">How often one model may correct an answer that is not in the requested format.</param>
internal sealed record FailoverRules(
    RetrySettings Retry,
    DateTimeOffset Deadline,
    int ExtraRounds = 0,
    int MaxRoundDelayMs = 0,
    int Reasks = 0
);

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
        Outcome.OverBudget,
        Outcome.InvalidOutput,
    ];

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
        if (tried.Count == 0 || now >= rules.Deadline || tried.Exists(EndsTheRequest))
        {
            return null;
        }

        var last = tried[^1];
        var round = last.Round ?? 0;
        var viable = Viable(plan, tried);
        var thisRound = tried.FindAll(attempt => (attempt.Round ?? 0) == round);
        var untried =
            last.Outcome == Outcome.KeyLimited
                ? null
                : viable.Find(model => !thisRound.Exists(attempt => attempt.Model == model) && !(ReadyAt(model, tried) > now));

        if (RetryWait(last, thisRound, anotherIsLeft: untried is not null, rules, now, chance) is { } wait && now + wait < rules.Deadline)
        {
            return new(last.Model, wait, round);
        }

        return untried is not null ? new(untried, TimeSpan.Zero, round) : NextRound(viable, tried, round, rules, now, chance);
    }

    private static bool EndsTheRequest(Attempt attempt) =>
        attempt.Outcome is Outcome.Success or Outcome.ContentPolicy or Outcome.InvalidRequest or Outcome.Deadline;

    /// <summary>The models that might still answer, in the plan's order.</summary>
    private static List<string> Viable(IReadOnlyList<Candidate> plan, List<Attempt> tried)
    {
        bool Had(Candidate candidate, params Outcome[] outcomes) =>
            tried.Exists(attempt => attempt.Model == candidate.Model && outcomes.Contains(attempt.Outcome));
        var tooSmall = plan.Where(candidate => Had(candidate, Outcome.ContextOverflow)).Max(candidate => candidate.ContextWindow);
        var viable = plan.Where(candidate => !(candidate.ContextWindow <= tooSmall) && !Had(candidate, RulesOutTheModel));
        return [.. viable.Select(candidate => candidate.Model)];
    }

    private static TimeSpan? RetryWait(
        Attempt last,
        List<Attempt> thisRound,
        bool anotherIsLeft,
        FailoverRules rules,
        DateTimeOffset now,
        double chance
    )
    {
        var isReask = last.Outcome == Outcome.InvalidOutput;
        var tries = thisRound.Count(attempt => attempt.Model == last.Model && (attempt.Outcome == Outcome.InvalidOutput) == isReask);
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
        if (round >= rules.ExtraRounds || viable.Count == 0)
        {
            return null;
        }

        // A model that named no time is tried after a backoff that carries on from the retries within a round.
        var afterBackoff = now + Backoff(rules.Retry, rules.Retry.MaxRetries + round, rules.MaxRoundDelayMs, chance);
        var soonest = viable
            .Select(model => (Model: model, At: Later(ReadyAt(model, tried) ?? afterBackoff, now)))
            .MinBy(entry => entry.At);
        var wait = TimeSpan.FromMilliseconds(Math.Min((soonest.At - now).TotalMilliseconds, rules.MaxRoundDelayMs));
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
