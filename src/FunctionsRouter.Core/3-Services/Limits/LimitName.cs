using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Limits;

internal enum Measure
{
    Requests,
    Tokens,
    Concurrency,
    Budget,
}

/// <summary>Names one limit: whose it is, what it measures, and how.</summary>
internal readonly record struct LimitName(bool OfKey, string Owner, Measure Measure, LimitWindow Window)
{
    /// <summary>Budgets are counted in billionths of a dollar.</summary>
    public const decimal UnitsPerUsd = 1_000_000_000;

    public StateKey Key =>
        new(StateTable.Counters, $"{(OfKey ? "key" : "model")}:{Owner}", $"{RouterJson.Name(Measure)}:{RouterJson.Name(Window.Kind)}");

    public static LimitName? For(bool ofKey, string owner, RateLimits? limits, Measure measure)
    {
        var limit = measure switch
        {
            Measure.Requests => limits?.RequestsPerMinute,
            Measure.Tokens => limits?.TokensPerMinute,
            _ => limits?.Concurrency,
        };
        var kind = limits?.Algorithm switch
        {
            _ when measure == Measure.Concurrency => WindowKind.Concurrency,
            LimitAlgorithm.FixedWindow => WindowKind.FixedWindow,
            LimitAlgorithm.TokenBucket => WindowKind.TokenBucket,
            _ => WindowKind.SlidingWindow,
        };
        return limit is null ? null : new(ofKey, owner, measure, new(kind, limit.Value));
    }

    public static LimitName? BudgetOf(Caller caller)
    {
        if (caller.Budget is not { } budget)
        {
            return null;
        }

        var kind = budget.Period == BudgetPeriod.Day ? WindowKind.Day : WindowKind.Month;
        return new(OfKey: true, caller.KeyId, Measure.Budget, new(kind, (long)(budget.Usd * UnitsPerUsd)));
    }
}
