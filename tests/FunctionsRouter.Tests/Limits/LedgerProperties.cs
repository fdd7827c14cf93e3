using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Tests.Limits;

/// <summary>The real allowances of three instances, on a fake clock and one row in memory. Instances die at random, and are replaced.</summary>
public class LedgerProperties
{
    [Theory]
    [InlineData("SlidingWindow")]
    [InlineData("FixedWindow")]
    [InlineData("TokenBucket")]
    [InlineData("Day")]
    public Task Together_they_never_admit_more_than_the_limit(string kind) =>
        Seeded.CheckAsync(
            25,
            async random =>
            {
                var window = new LimitWindow(Enum.Parse<WindowKind>(kind), random.Pick(5, 60, 1000));
                var admitted = await SimulateAsync(window, random, deathRate: 0.002, gapMs: random.Pick(100, 1500));

                AssertWithin(window, admitted);

                // The slowest traffic asks for about 480 in all, and an instance that dies takes its lease with it.
                Assert.InRange(admitted.Sum(entry => entry.Amount), Math.Min(window.Limit, 400) * 3 / 5, long.MaxValue);
            }
        );

    [Theory]
    [InlineData("SlidingWindow")]
    [InlineData("FixedWindow")]
    [InlineData("TokenBucket")]
    public Task While_storage_is_down_they_share_a_limit(string kind) =>
        Seeded.CheckAsync(
            20,
            async random =>
            {
                var window = new LimitWindow(Enum.Parse<WindowKind>(kind), random.Pick(300, 600));
                var from = random.Next(30, 70);
                var admitted = await SimulateAsync(window, random, deathRate: 0, gapMs: 100, outage: from..(from + random.Next(5, 90)));

                // None of them knows what the others leased in the last second before the outage, which here is about 40.
                AssertWithin(window with { Limit = window.Limit + 40 }, admitted);
                Assert.True(admitted.Sum(entry => entry.Amount) >= 1.5 * window.Limit);
            }
        );

    [Theory]
    [InlineData("SlidingWindow")]
    [InlineData("FixedWindow")]
    [InlineData("TokenBucket")]
    public Task Under_saturation_they_admit_at_least_nine_tenths(string kind) =>
        Seeded.CheckAsync(
            10,
            async random =>
            {
                var window = new LimitWindow(Enum.Parse<WindowKind>(kind), random.Pick(60, 300));
                var admitted = await SimulateAsync(window, random, deathRate: 0, gapMs: 100);
                Assert.True(admitted.Sum(entry => entry.Amount) >= 0.9 * 3 * window.Limit);
            }
        );

    [Fact]
    public async Task A_lease_whose_return_failed_is_returned_later()
    {
        var (time, store, window) = (new JumpingClock(), new OneRow(), new LimitWindow(WindowKind.Day, 10));
        Allowance one = new(new(default, default, window), "one", store, new(), time),
            other = new(new(default, default, window), "other", store, new(), time);
        await one.TakeAsync(9);

        store.IsFailing = true;
        one.Settle(9, 0);
        store.IsFailing = false;
        time.Advance(TimeSpan.FromSeconds(5));
        await one.SyncAsync(closing: false);

        Assert.Null(await other.TakeAsync(9));
    }

    private static void AssertWithin(LimitWindow window, List<(DateTimeOffset At, long Amount)> admitted)
    {
        foreach (var (first, start) in admitted.Index())
        {
            var used = 0L;
            foreach (
                var (at, amount) in admitted
                    .Skip(first)
                    .TakeWhile(later => window.Kind == WindowKind.TokenBucket || later.At < window.EndOfPeriod(start.At))
            )
            {
                var refill = window.Kind == WindowKind.TokenBucket ? (at - start.At).TotalMinutes * window.Limit : 0;
                Assert.True((used += amount) <= window.Limit + refill + 0.001, $"{used} of {window.Limit} between {start.At:T} and {at:T}");
            }
        }
    }

    private static async Task<List<(DateTimeOffset At, long Amount)>> SimulateAsync(
        LimitWindow window,
        Random random,
        double deathRate,
        int gapMs,
        Range? outage = null
    )
    {
        var (time, store, storage) = (new JumpingClock(), new OneRow(), new StorageHealth());
        Allowance Start() => new(new(default, default, window), $"{random.Next()}", store, storage, time);
        Allowance[] instances = [Start(), Start(), Start()];
        var (admitted, end, synced) = (new List<(DateTimeOffset, long)>(), time.GetUtcNow().AddMinutes(3), time.GetUtcNow());
        for (; time.GetUtcNow() < end; time.Advance(TimeSpan.FromMilliseconds(random.Next(gapMs))))
        {
            var second = (time.GetUtcNow() - time.Start).TotalSeconds;
            storage.Report(answered: !(second >= outage?.Start.Value && second < outage?.End.Value));
            var (which, amount) = (random.Next(3), random.Next(1, 4));
            if (await instances[which].TakeAsync(amount) is null)
            {
                admitted.Add((time.GetUtcNow(), amount));
                instances[which].Settle(amount, amount);
            }

            instances[which] = random.NextDouble() < deathRate ? Start() : instances[which];
            if (time.GetUtcNow() - synced >= TimeSpan.FromSeconds(1))
            {
                synced = time.GetUtcNow();
                await Task.WhenAll(instances.Select(instance => instance.SyncAsync(closing: false)));
            }
        }

        return admitted;
    }
}
