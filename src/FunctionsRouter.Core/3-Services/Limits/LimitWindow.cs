namespace FunctionsRouter.Core.Limits;

/// <summary>The ways in which what was spent stops counting. They are all that tells one kind of limit from another.</summary>
internal enum WindowKind
{
    SlidingWindow,
    FixedWindow,
    TokenBucket,
    Concurrency,
    Day,
    Month,
}

internal sealed record Spend(DateTimeOffset At, double Amount);

/// <summary>A limit and its arithmetic. Pure.</summary>
internal readonly record struct LimitWindow(WindowKind Kind, long Limit)
{
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    public bool IsBudget => Kind is WindowKind.Day or WindowKind.Month;

    /// <summary>How long a lease outlives its last renewal. A budget's is long, so that it can be spent while storage is down.</summary>
    public TimeSpan LeaseLife => IsBudget ? TimeSpan.FromHours(1) : TimeSpan.FromSeconds(15);

    /// <summary>What still counts at <paramref name="now"/>, with <paramref name="more"/> added.</summary>
    public List<Spend> Advance(IReadOnlyList<Spend> spent, double more, DateTimeOffset now)
    {
        var window = this;
        List<Spend> counted = Kind switch
        {
            WindowKind.Concurrency => [],
            WindowKind.SlidingWindow => [.. spent.Where(spend => spend.At + Minute > now)],
            WindowKind.TokenBucket =>
            [
                .. spent
                    .Select(spend => now <= spend.At ? spend : new(now, spend.Amount - (now - spend.At) / Minute * window.Limit))
                    .Where(spend => spend.Amount > 0),
            ],
            _ => [.. spent.Where(spend => window.EndOfPeriod(spend.At) > now)],
        };
        if (more <= 0 || Kind == WindowKind.Concurrency)
        {
            return counted;
        }

        // A sliding window keeps one entry for each second, rounded up, so that nothing leaves it early.
        var at = Kind == WindowKind.SlidingWindow ? Floor(now, TimeSpan.TicksPerSecond).AddSeconds(1) : now;
        var merges = counted.Count > 0 && (Kind != WindowKind.SlidingWindow || counted[^1].At >= at);
        return merges ? [.. counted[..^1], counted[^1] with { Amount = counted[^1].Amount + more }] : [.. counted, new(at, more)];
    }

    /// <summary>When <paramref name="shortfall"/> will have come free. Null if that depends on calls still in flight.</summary>
    public DateTimeOffset? FreeAt(IReadOnlyList<Spend> spent, double shortfall, DateTimeOffset now)
    {
        foreach (var spend in spent)
        {
            if (shortfall <= spend.Amount)
            {
                return Kind switch
                {
                    WindowKind.SlidingWindow => spend.At + Minute,
                    WindowKind.TokenBucket => now + Minute * (shortfall / Limit),
                    _ => EndOfPeriod(spend.At),
                };
            }

            shortfall -= spend.Amount;
        }

        return null;
    }

    /// <summary>For a budget.</summary>
    public DateTimeOffset StartOfPeriod(DateTimeOffset at) =>
        Kind == WindowKind.Month ? EndOfPeriod(at).AddMonths(-1) : EndOfPeriod(at).AddDays(-1);

    public DateTimeOffset EndOfPeriod(DateTimeOffset at) =>
        Kind switch
        {
            WindowKind.Month => new DateTimeOffset(at.UtcDateTime.Year, at.UtcDateTime.Month, 1, 0, 0, 0, TimeSpan.Zero).AddMonths(1),
            WindowKind.Day => Floor(at, TimeSpan.TicksPerDay).AddDays(1),
            WindowKind.FixedWindow => Floor(at, TimeSpan.TicksPerMinute) + Minute,
            _ => at + Minute,
        };

    private static DateTimeOffset Floor(DateTimeOffset at, long ticks) => new(at.UtcTicks - at.UtcTicks % ticks, TimeSpan.Zero);
}
