using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Accounting;

/// <summary>Where one budget is heading, if spending goes on at its average pace so far.</summary>
/// <param name="Key">`shadow` for the budget of self-teaching.</param>
/// <param name="User">Set for a budget from `per_user`.</param>
/// <param name="ProjectedUsd">By the period's end, were there no budget.</param>
/// <param name="RunsOutAt">Null if the budget lasts the period.</param>
internal sealed record BudgetForecast(
    string Key,
    string KeyName,
    string? User,
    Budget Budget,
    decimal SpentUsd,
    decimal ProjectedUsd,
    DateTimeOffset? RunsOutAt,
    DateTimeOffset PeriodEndsAt
)
{
    /// <summary>A few minutes say little about a day or a month, so the pace is taken over at least this share of the period.</summary>
    private const double ShortestSpan = 1 / 24d;

    public static (DateTimeOffset Start, DateTimeOffset End) PeriodAt(BudgetPeriod period, DateTimeOffset now)
    {
        var today = new DateTimeOffset(now.UtcDateTime.Date, TimeSpan.Zero);
        var first = today.AddDays(1 - today.Day);
        return period == BudgetPeriod.Day ? (today, today.AddDays(1)) : (first, first.AddMonths(1));
    }

    public static BudgetForecast Of(BudgetOwner owner, decimal spent, DateTimeOffset now)
    {
        var (start, end) = PeriodAt(owner.Budget.Period, now);
        var seconds = Math.Max((now - (owner.Since > start ? owner.Since : start)).TotalSeconds, (end - start).TotalSeconds * ShortestSpan);
        var toCome = spent * (decimal)((end - now).TotalSeconds / seconds);
        var left = owner.Budget.Usd - spent;
        DateTimeOffset? runsOut =
            left <= 0 ? now
            : toCome > left ? now + (end - now) * (double)(left / toCome)
            : null;
        return new(owner.Caller.KeyId, owner.Caller.Name, owner.User, owner.Budget, spent, Math.Round(spent + toCome, 9), runsOut, end);
    }
}
