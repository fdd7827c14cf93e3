using System.Collections.Concurrent;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Accounting;

/// <summary>
/// A ledger counts only while its budget is in force. So when a key or its users get a budget, or one with another period,
/// the ledger is raised to what the usage totals say has been spent in that period. Doing so twice changes nothing.
/// </summary>
internal sealed class SpendCarryOver(
    IStateStore store,
    KeyStore keys,
    AllowanceRegistry allowances,
    UsageStore usage,
    UserSpendStore users,
    TimeProvider time
) : ISyncedState
{
    /// <summary>The edit waits for those who have spent most. The others follow with the first recount.</summary>
    private const int UsersAtOnce = 500;

    /// <summary>First for what other instances had not yet stored, and then for calls that were under way.</summary>
    private static readonly TimeSpan[] RecountAfter = [TimeSpan.FromSeconds(4), TimeSpan.FromSeconds(30), TimeSpan.FromMinutes(10)];

    /// <summary>Spend that is in the totals and reaches the ledger only after it was raised would count twice.</summary>
    private static readonly TimeSpan TimeToReport = TimeSpan.FromSeconds(1.5);

    private readonly ConcurrentDictionary<(string Key, OwnerKind Kind), (DateTimeOffset EditedAt, int Done)> _recounts = new();

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(1);

    /// <summary>Call it before the edit is stored, so that the new budget never starts empty.</summary>
    public async Task PrepareAsync(CallerKey before, CallerKey after)
    {
        foreach (var kind in NewLedgers(before, after))
        {
            await allowances.SyncAsync();
            await RaiseAsync(after, kind, UsersAtOnce, TimeSpan.Zero);
        }
    }

    /// <summary>Call it once the edit is stored.</summary>
    public Task FollowAsync(CallerKey before, CallerKey after)
    {
        foreach (var kind in NewLedgers(before, after))
        {
            _recounts[(after.Id, kind)] = (time.GetUtcNow(), 0);
        }

        // What was leased under the old amounts goes back, and what was spent under them is reported.
        return allowances.SyncAsync();
    }

    public Task SyncAsync() => RecountAsync(recount => time.GetUtcNow() >= recount.EditedAt + RecountAfter[recount.Done]);

    public Task FlushAsync() => RecountAsync(recount => recount.Done == 0);

    private static IEnumerable<OwnerKind> NewLedgers(CallerKey before, CallerKey after) =>
        new[] { OwnerKind.Key, OwnerKind.User }.Where(kind => BudgetOf(after, kind) is { } name && name.Key != BudgetOf(before, kind)?.Key);

    private static LimitName? BudgetOf(CallerKey key, OwnerKind kind, string user = "") =>
        LimitName.BudgetOf(key.ToCaller() with { User = new(user) }, kind);

    private Task RecountAsync(Func<(DateTimeOffset EditedAt, int Done), bool> isDue) =>
        Parallel.ForEachAsync(
            _recounts.Where(entry => isDue(entry.Value)).ToList(),
            new ParallelOptions { MaxDegreeOfParallelism = 8 },
            async (entry, _) =>
            {
                if (keys.Known(entry.Key.Key) is { } key)
                {
                    await RaiseAsync(key, entry.Key.Kind, int.MaxValue, TimeToReport);
                }

                var next = entry.Value with { Done = entry.Value.Done + 1 };
                if (next.Done == RecountAfter.Length || !_recounts.TryUpdate(entry.Key, next, entry.Value))
                {
                    _recounts.TryRemove(entry);
                }
            }
        );

    private async Task RaiseAsync(CallerKey key, OwnerKind kind, int atMost, TimeSpan pause)
    {
        if (BudgetOf(key, kind)?.Window is not { } window)
        {
            return;
        }

        // The totals of all keys are read together, so none from before this key was made. The hour is for clocks that differ.
        var start = new[] { window.StartOfPeriod(time.GetUtcNow()), key.CreatedAt.AddHours(-1) }.Max();
        var end = window.EndOfPeriod(time.GetUtcNow());
        var totals = await CostsAsync(key.Id, kind, start, end)
            .AggregateBy(cost => cost.User, 0m, (sum, cost) => sum + cost.Usd)
            .ToListAsync();
        await Task.Delay(pause, time);
        await Parallel.ForEachAsync(
            totals.Where(total => total.Value > 0).OrderByDescending(total => total.Value).Take(atMost),
            new ParallelOptions { MaxDegreeOfParallelism = 16 },
            async (total, _) =>
                await store.UpdateAsync<Ledger>(
                    BudgetOf(key, kind, total.Key)!.Value.Key,
                    ledger =>
                        time.GetUtcNow() is var now && now < end
                            ? (ledger ?? Ledger.Empty).WithAtLeast(Reservation.Units(total.Value), window, now)
                            : ledger,
                    end.AddDays(1)
                )
        );
    }

    private IAsyncEnumerable<(string User, decimal Usd)> CostsAsync(string keyId, OwnerKind kind, DateTimeOffset from, DateTimeOffset to) =>
        kind == OwnerKind.Key
            ? usage
                .ReadAsync(from, to)
                .SelectMany(row => row.Cells)
                .Where(cell => cell.Of.Key == keyId)
                .Select(cell => ("", cell.Totals.CostUsd))
            : users
                .ReadAsync(from, to)
                .SelectMany(row => row.Cells)
                .Where(cell => cell.Of.Key == keyId)
                .Select(cell => (cell.Of.User, cell.Spent.CostUsd));
}
