using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Circuits;

internal enum CircuitState
{
    Closed,
    Open,
    HalfOpen,
}

/// <summary>One model's circuit as stored. Every transition is pure. A cool-down is an opening like any other.</summary>
internal sealed record Circuit
{
    public static readonly Circuit Closed = new();

    public int Streak { get; init; }

    public Opening? Opening { get; init; }

    /// <summary>When it was first stored as open. A failed trial leaves this as it is.</summary>
    public DateTimeOffset? OpenedAt { get; init; }

    /// <summary>Some instance is making the one trial call. The claim lapses, in case that instance dies.</summary>
    public DateTimeOffset? TrialUntil { get; init; }

    public int TrialSuccesses { get; init; }

    public DateTimeOffset WindowStart { get; init; }

    public int WindowAttempts { get; init; }

    public int WindowFailures { get; init; }

    public CircuitState StateAt(DateTimeOffset now) =>
        Opening is null ? CircuitState.Closed
        : now < Opening.Until ? CircuitState.Open
        : CircuitState.HalfOpen;

    public Circuit AsStoredAt(DateTimeOffset now) => Opening is not null && OpenedAt is null ? this with { OpenedAt = now } : this;

    public bool IsDueForTrial(DateTimeOffset now) => StateAt(now) == CircuitState.HalfOpen && RefusalAt(now) is null;

    public Refusal? RefusalAt(DateTimeOffset now)
    {
        var isTrialUnderWay = now < TrialUntil;
        if (Opening is null || now >= Opening.Until && !isTrialUnderWay)
        {
            return null;
        }

        var outcome = Opening.Cause == Outcome.RateLimited ? Outcome.CoolingDown : Outcome.CircuitOpen;
        var cause = RouterJson.Name(Opening.Cause).Replace('_', ' ');
        return now < Opening.Until
            ? new(outcome, $"Its circuit is open until {Opening.Until.UtcDateTime:HH:mm:ss} UTC (last fault: {cause}).", Opening.Until)
            : new(outcome, $"Its circuit is half open, and a trial call is under way (last fault: {cause}).", now.AddSeconds(1));
    }

    public Circuit After(Observations seen, Outcome lastFailure, CircuitSettings settings, DateTimeOffset now)
    {
        // Calls that began before it opened can only put the deadline later.
        if (Opening is not null)
        {
            return seen.Opening?.Until > Opening.Until ? this with { Opening = seen.Opening } : this;
        }

        var next = this with { Streak = seen.Successes > 0 ? seen.Streak : Streak + seen.Streak };
        if (settings.FailureRate is not null)
        {
            next = next.CountedInWindow(seen, settings, now);
        }

        var opening = seen.Opening;
        if (opening is null && seen.Failures > seen.Unconfirmed && next.FailsTooOften(settings))
        {
            opening = seen.ShortOpening ?? Opening.Cooldown(lastFailure, settings, now);
        }

        next = next with { Opening = opening };
        return next == this ? this : next;
    }

    public Circuit AfterTrialSuccess(CircuitSettings settings, DateTimeOffset now) =>
        StateAt(now) != CircuitState.HalfOpen ? this with { TrialUntil = null }
        : TrialSuccesses + 1 >= settings.SuccessesToClose ? Closed
        : this with { TrialUntil = null, TrialSuccesses = TrialSuccesses + 1 };

    public Circuit AfterTrialFailure(Opening opening) =>
        this with
        {
            Opening = Opening.Latest(Opening, opening),
            Streak = Streak + 1,
            TrialUntil = null,
            TrialSuccesses = 0,
        };

    /// <summary>Ends the cool-down early, so that a trial call may be made. A probe shows that the provider answers, not that the model works.</summary>
    public Circuit BroughtForward(DateTimeOffset now)
    {
        if (Opening is not { Asked: false, Cause: not Outcome.RateLimited } || now >= Opening.Until)
        {
            return this;
        }

        return this with
        {
            Opening = Opening with { Until = now },
        };
    }

    private Circuit CountedInWindow(Observations seen, CircuitSettings settings, DateTimeOffset now)
    {
        var continues = (now - WindowStart).TotalMilliseconds < settings.WindowMs;
        return this with
        {
            WindowStart = continues ? WindowStart : now,
            WindowAttempts = (continues ? WindowAttempts : 0) + seen.Successes + seen.Failures,
            WindowFailures = (continues ? WindowFailures : 0) + seen.Failures,
        };
    }

    private bool FailsTooOften(CircuitSettings settings) =>
        Streak >= settings.FailureThreshold
        || WindowAttempts >= settings.MinimumAttempts && WindowFailures >= settings.FailureRate * WindowAttempts;
}
