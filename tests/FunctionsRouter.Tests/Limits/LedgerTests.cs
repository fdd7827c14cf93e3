using FunctionsRouter.Core.Limits;

namespace FunctionsRouter.Tests.Limits;

public class LedgerTests
{
    private static readonly DateTimeOffset Now = new(2026, 1, 1, 12, 0, 0, TimeSpan.Zero);
    private static readonly LimitWindow Budget = new(WindowKind.Day, 100);
    private static readonly LeaseRequest Nothing = new("me", 0, 0, 0, 0, 0, 0);

    // Of 100, 40 are spent and another instance holds 20.
    private static readonly Ledger Shared = new(
        [new(Now, 40)],
        new Dictionary<string, Lease> { ["other"] = new(20, 0, Now.AddHours(1)) },
        null
    );

    [Theory]
    [InlineData(0, 40, 40, 0, 40, false)]
    [InlineData(0, 41, 41, 5, 0, true)]
    [InlineData(10, 31, 31, 0, 0, true)]
    [InlineData(0, 10, 50, 0, 40, false)]
    [InlineData(0, 10, 10, 4, 14, false)]
    [InlineData(0, 10, 10, 100, 25, false)]
    [InlineData(50, 0, 0, 0, -10, false)]
    public void A_lease_comes_from_what_is_neither_spent_nor_held(int held, int needed, int waiting, int spare, int granted, bool isShort)
    {
        var renewed = Shared.Renew(Budget, Nothing with { Held = held, Needed = needed, Waiting = waiting, Spare = spare }, Now);

        Assert.Equal(granted, renewed.Granted);
        Assert.Equal(held + Math.Max(0, granted), renewed.Ledger.Leases["me"].Amount);
        Assert.Equal(isShort, renewed.Ledger.ShortAt == Now);
    }

    [Fact]
    public void What_others_may_not_have_reported_is_not_leased() =>
        Assert.Equal(30, Shared.Renew(Budget, Nothing with { Waiting = 100, Unreported = 10 }, Now).Granted);

    [Fact]
    public void A_repeated_write_is_booked_once()
    {
        var request = Nothing with { SpentTotal = 15, KnownReported = 5 };
        Assert.Equal(50, Shared.Renew(Budget, request, Now).Ledger.Renew(Budget, request, Now).Ledger.TotalSpent());
    }

    [Theory]
    [InlineData("me", 60)]
    [InlineData("other", 40)]
    public void An_expired_lease_counts_as_spent_unless_its_holder_is_back(string holder, int spent)
    {
        var ledger = Shared.Renew(Budget, Nothing with { Holder = holder }, Now.AddHours(1)).Ledger;
        Assert.Equal((spent, 100 - spent), (ledger.TotalSpent(), ledger.Available(Budget)));
    }

    [Theory]
    [InlineData("Day", 500)]
    [InlineData("TokenBucket", 200)]
    public void Only_a_rate_limit_forgives_a_long_backlog(string kind, int booked) =>
        Assert.Equal(
            booked,
            Ledger.Empty.Renew(new(Enum.Parse<WindowKind>(kind), 100), Nothing with { SpentTotal = 500 }, Now).Ledger.TotalSpent()
        );

    [Fact]
    public void Empty_leases_are_dropped_and_held_ones_are_not()
    {
        var ledger = Enumerable
            .Range(1, 30)
            .Aggregate(Shared, (row, i) => row.Renew(Budget, Nothing with { Holder = $"{i}" }, Now.AddSeconds(i)).Ledger);

        Assert.Equal((18, 40), (ledger.Leases.Count, ledger.Available(Budget)));
    }

    [Theory]
    [InlineData(30, 40)]
    [InlineData(70, 70)]
    public void Spend_that_is_carried_over_is_not_counted_twice(int carried, int spent) =>
        Assert.Equal(spent, Shared.WithAtLeast(carried, Budget, Now).TotalSpent());

    [Theory]
    [InlineData("SlidingWindow", 61)]
    [InlineData("FixedWindow", 60)]
    [InlineData("TokenBucket", 30)]
    [InlineData("Day", 12 * 3600)]
    [InlineData("Month", 12 * 3600 + 30 * 86400)]
    public void Spend_counts_until_the_time_that_a_refusal_names(string kind, int seconds)
    {
        var window = new LimitWindow(Enum.Parse<WindowKind>(kind), 100);
        var (spent, free) = (window.Advance([], 50, Now), Now.AddSeconds(seconds));

        Assert.Equal(free, window.FreeAt(spent, 50, Now));
        Assert.Null(window.FreeAt(spent, 51, Now));
        Assert.NotEmpty(window.Advance(spent, 0, free.AddMilliseconds(-1)));
        Assert.Empty(window.Advance(spent, 0, free));
    }

    [Fact]
    public void A_large_shortfall_waits_for_later_spend_to_leave() =>
        Assert.Equal(
            Now.AddSeconds(70),
            new LimitWindow(WindowKind.SlidingWindow, 100).FreeAt([new(Now, 5), new(Now.AddSeconds(10), 5)], 8, Now)
        );

    [Fact]
    public void A_sliding_window_keeps_one_entry_for_each_second()
    {
        var window = new LimitWindow(WindowKind.SlidingWindow, 100);
        var spent = window.Advance(window.Advance(window.Advance([], 1, Now), 2, Now.AddSeconds(0.5)), 4, Now.AddSeconds(1));
        Assert.Equal([new(Now.AddSeconds(1), 3), new(Now.AddSeconds(2), 4)], spent);
    }

    [Fact]
    public void A_clock_that_is_behind_does_not_change_a_bucket() =>
        Assert.Equal([new(Now, 50)], new LimitWindow(WindowKind.TokenBucket, 100).Advance([new(Now, 50)], 0, Now.AddSeconds(-6)));

    [Fact]
    public void After_an_outage_the_others_are_briefly_taken_to_have_spent_as_much()
    {
        var share = new OutageShare(Shared, new(WindowKind.FixedWindow, 100), "me");
        var renewed = share.Renew(Nothing with { SpentTotal = 15, KnownReported = 5, Waiting = 100 }, Now);
        share.End(Now);

        // Half of the 60 that were unspent, less its own 10.
        Assert.Equal(20, renewed.Granted);
        Assert.Equal((10, 0), (share.Unreported(Now.AddSeconds(5)), share.Unreported(Now.AddSeconds(6))));
    }
}
