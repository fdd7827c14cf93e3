using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Tests.Limits;

public class AllowanceTests
{
    private readonly JumpingClock _time = new();
    private readonly OneRow _store = new();
    private readonly StorageHealth _storage = new();

    [Fact]
    public async Task What_is_in_flight_stays_leased_for_as_long_as_the_call_lasts()
    {
        var (one, other) = (Instance("one", WindowKind.Concurrency), Instance("other", WindowKind.Concurrency));
        Assert.Null(await one.TakeAsync(1000));
        for (var i = 0; i < 5; i++)
        {
            _time.Advance(TimeSpan.FromSeconds(5));
            await one.SyncAsync(closing: false);
        }

        Assert.NotNull(await other.TakeAsync(1));
        Assert.Equal((true, false), (one.IsInUse, one.IsSettled));
    }

    [Fact]
    public async Task Spare_is_not_used_once_others_may_have_written_it_off()
    {
        var (one, other) = (Instance("one", WindowKind.Concurrency), Instance("other", WindowKind.Concurrency));
        Assert.Null(await one.TakeAsync(1));
        one.Settle(1, 0);
        _time.Advance(TimeSpan.FromSeconds(15));

        Assert.Null(await other.TakeAsync(1000));
        Assert.NotNull(await one.TakeAsync(1));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_instance_that_closes_or_is_idle_reports_its_spend_and_returns_the_rest(bool closing)
    {
        var (one, other) = (Instance("one"), Instance("other"));
        await one.TakeAsync(10);
        one.Settle(10, 10);
        Assert.False(one.IsSettled);
        _time.Advance(TimeSpan.FromSeconds(closing ? 0 : 3.5));
        await one.SyncAsync(closing);

        Assert.Equal((true, false), (one.IsSettled, one.IsInUse));
        Assert.Null(await other.TakeAsync(990));
        Assert.NotNull(await other.TakeAsync(1));
    }

    [Fact]
    public async Task A_call_that_ends_after_closing_is_still_booked()
    {
        var (one, other) = (Instance("one"), Instance("other"));
        await one.TakeAsync(10);
        one.Close();
        one.Settle(10, 600);

        Assert.NotNull(await other.TakeAsync(401));
        Assert.Equal((400, 600), (other.Remaining, other.Spent));
        Assert.Equal((false, true), (other.IsKnownShortOf(400), other.IsKnownShortOf(401)));
    }

    [Fact]
    public async Task Near_the_limit_what_was_not_used_goes_back_at_once()
    {
        var (one, other) = (Instance("one"), Instance("other"));
        for (var i = 0; i < 2; i++)
        {
            Assert.Null(await one.TakeAsync(900));
            Assert.False(one.IsKnownShortOf(900));
            one.Settle(900, 0);
        }

        Assert.Null(await other.TakeAsync(900));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Without_storage_a_budget_gets_nothing_beyond_its_lease(bool isKnown)
    {
        var one = Instance("one");
        await one.TakeAsync(10);
        _store.IsFailing = true;
        _storage.Report(answered: !isKnown);

        Assert.Null(await one.TakeAsync(10));
        Assert.True((await one.TakeAsync(100))?.StorageIsDown);
    }

    [Fact]
    public async Task A_rate_limit_is_shared_out_during_an_outage_and_whole_again_soon_after()
    {
        var one = Instance("one", WindowKind.FixedWindow);
        await Instance("other", WindowKind.FixedWindow).TakeAsync(10);
        await one.TakeAsync(10);
        _storage.Report(answered: false);

        Assert.Null(await one.TakeAsync(400));
        one.Settle(400, 400);
        Assert.NotNull(await one.TakeAsync(200));

        // The other may have spent 400 too, and not yet said so.
        _storage.Report(answered: true);
        _time.Advance(TimeSpan.FromSeconds(1));
        Assert.NotNull(await one.TakeAsync(300));
        _time.Advance(TimeSpan.FromSeconds(6));
        Assert.Null(await one.TakeAsync(300));
    }

    [Fact]
    public async Task Renewals_that_overlap_do_not_lease_the_same_allowance_twice()
    {
        var (one, written) = (Instance("one"), new TaskCompletionSource());
        await one.TakeAsync(10);
        one.Settle(10, 10);
        _store.Delay = written.Task;
        Task<Shortage?>[] takes = [one.TakeAsync(600).AsTask(), one.TakeAsync(600).AsTask()];
        var sync = one.SyncAsync(closing: false);
        written.SetResult();
        await sync;

        Assert.Single(await Task.WhenAll(takes), shortage => shortage is null);
        Assert.NotNull(await Instance("other").TakeAsync(600));
    }

    [Fact]
    public async Task A_refusal_names_when_to_come_back_and_does_not_stop_a_smaller_request()
    {
        var one = Instance("one", WindowKind.TokenBucket);
        await one.TakeAsync(900);
        one.Settle(900, 900);

        Assert.Equal(new Shortage(_time.GetUtcNow().AddSeconds(30)), await one.TakeAsync(600));
        Assert.Null(await one.TakeAsync(100));
    }

    [Theory]
    [InlineData("Requests", "used", 100)]
    [InlineData("Requests", "refused", 0)]
    [InlineData("Tokens", "used", 7)]
    [InlineData("Tokens", "unused", 0)]
    [InlineData("Tokens", "refused", 0)]
    [InlineData("Budget", "used", 20)]
    [InlineData("Concurrency", "used", 0)]
    public async Task A_reservation_is_settled_once_with_what_was_used(string measure, string end, int spent)
    {
        var one = Instance("one");
        await one.TakeAsync(100);
        using (var reservation = new Reservation(Priced.Request()))
        {
            reservation.Add(one, Enum.Parse<Measure>(measure), 100);
            _ = end == "refused" ? reservation.Refuse(new(default, "No.", null)) : reservation.Admit();
            Assert.Equal(end == "refused", reservation.Refusal is not null);
            reservation.Settle(end == "unused" ? null : new TokenUsage(3, 4), 20 / LimitName.UnitsPerUsd);
        }

        await one.SyncAsync(closing: true);
        var other = Instance("other");
        Assert.Null(await other.TakeAsync(1000 - spent));
        Assert.NotNull(await other.TakeAsync(1));
    }

    [Fact]
    public async Task Admission_counts_the_request_and_keeps_the_rest_reserved()
    {
        var (requests, slots) = (Instance("one"), Instance("other"));
        using var reservation = new Reservation(Priced.Request());
        await requests.TakeAsync(1);
        await slots.TakeAsync(1);
        reservation.Add(requests, Measure.Requests, 1);
        reservation.Add(slots, Measure.Concurrency, 1);
        reservation.Admit();

        Assert.Equal((false, true), (requests.IsInUse, slots.IsInUse));
    }

    [Fact]
    public async Task Spend_beyond_the_lease_is_reported_although_nothing_is_held()
    {
        var (one, other) = (Instance("one"), Instance("other"));
        await one.TakeAsync(500);
        one.Settle(500, 600);
        await one.SyncAsync(closing: false);

        Assert.NotNull(await other.TakeAsync(401));
    }

    [Fact]
    public void What_a_provider_says_is_left_is_counted_down_and_trusted_only_briefly()
    {
        var (limits, model) = (new ProviderRateLimits(_time), Priced.Model());
        using var reservation = new Reservation(Priced.Request());
        bool Admits(int tokens) => limits.Take(reservation, model, tokens) is null;
        limits.Note(model, new(3, TimeSpan.FromMinutes(1), 100, TimeSpan.FromMinutes(1)));

        Assert.Equal([true, false, true], [Admits(60), Admits(41), Admits(40)]);
        reservation.Settle(new(40, 0));
        Assert.False(Admits(1));
        reservation.Settle();
        Assert.Equal([true, false], [Admits(40), Admits(0)]);
        _time.Advance(TimeSpan.FromSeconds(10));
        Assert.True(Admits(1000));
        limits.Note(model, new(null, null, 100, TimeSpan.FromMinutes(1)));
        Assert.False(Admits(101));
    }

    private Allowance Instance(string holder, WindowKind kind = WindowKind.Day) =>
        new(new(default, default, new(kind, 1000)), holder, _store, _storage, _time);
}
