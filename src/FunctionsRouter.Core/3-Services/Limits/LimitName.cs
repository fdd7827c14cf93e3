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
internal readonly record struct LimitName(LimitOwner Owner, Measure Measure, LimitWindow Window)
{
    /// <summary>Budgets are counted in billionths of a dollar.</summary>
    public const decimal UnitsPerUsd = 1_000_000_000;

    public StateKey Key => new(StateTable.Counters, Owner.Partition, $"{RouterJson.Name(Measure)}:{RouterJson.Name(Window.Kind)}");

    public static LimitName? For(Model model, Measure measure) => For(LimitOwner.Of(model), model.Config.Limits, measure);

    public static LimitName? For(Caller caller, OwnerKind kind, Measure measure) =>
        For(LimitOwner.Of(caller, kind), caller.LimitsOf(kind), measure);

    public static LimitName? BudgetOf(Caller caller, OwnerKind kind = OwnerKind.Key)
    {
        if ((kind == OwnerKind.User ? caller.UserBudget : caller.Budget) is not { } budget)
        {
            return null;
        }

        var period = budget.Period == BudgetPeriod.Day ? WindowKind.Day : WindowKind.Month;
        return new(LimitOwner.Of(caller, kind), Measure.Budget, new(period, (long)(budget.Usd * UnitsPerUsd)));
    }

    private static LimitName? For(LimitOwner owner, RateLimits? limits, Measure measure)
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
        return limit is null ? null : new(owner, measure, new(kind, limit.Value));
    }
}
