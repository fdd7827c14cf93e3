using System.Collections.Concurrent;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Limits;

/// <summary>The allowances that this instance has used lately.</summary>
internal sealed class AllowanceRegistry(IStateStore store, KeyStore keys, StorageHealth storage, TimeProvider time, BudgetAlerts alerts)
    : ISyncedState
{
    /// <summary>Beyond this many, an allowance is forgotten as soon as it is settled.</summary>
    private const int Crowd = 4000;

    private static readonly TimeSpan Memory = TimeSpan.FromMinutes(1);

    private readonly ConcurrentDictionary<LimitName, Allowance> _allowances = new();
    private volatile bool _isClosing;

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(1);

    public int Count => _allowances.Count;

    public Allowance? this[LimitName? name] => name is { } limit ? _allowances.GetValueOrDefault(limit) ?? Open(limit) : null;

    /// <summary>What all instances have used of a limit, as stored now. For concurrency that is what they hold.</summary>
    public async Task<long?> UsedAsync(LimitName? name)
    {
        if (name is not { } limit)
        {
            return null;
        }

        if (_allowances.TryGetValue(limit, out var own))
        {
            await own.SyncAsync(closing: false);
        }

        var ledger = (await store.ReadAsync<Ledger>(limit.Key))?.Value ?? Ledger.Empty;
        var now = time.GetUtcNow();
        return limit.Measure == Measure.Concurrency
            ? ledger.Leases.Values.Where(lease => lease.Expires > now).Sum(lease => lease.Amount)
            : (ledger with { Spent = limit.Window.Advance(ledger.Spent, 0, now) }).TotalSpent();
    }

    /// <summary>In the budget's current period. Null without a budget.</summary>
    public async Task<decimal?> SpentUsdAsync(Caller caller, OwnerKind owner = OwnerKind.Key) =>
        await UsedAsync(LimitName.BudgetOf(caller, owner)) / LimitName.UnitsPerUsd;

    public Task SyncAsync() => SyncAllAsync(_isClosing);

    /// <summary>A lease that is left behind counts as spent. So from here on, this instance holds only what its calls in flight need.</summary>
    public Task ReleaseAsync()
    {
        _isClosing = true;
        return SyncAsync();
    }

    public Task FlushAsync() => ReleaseAsync();

    private Allowance Open(LimitName limit)
    {
        var holder = Guid.NewGuid().ToString("N")[..12];
        return _allowances.GetOrAdd(limit, new Allowance(limit, holder, store, storage, time, alerts));
    }

    private async Task SyncAllAsync(bool closing)
    {
        await Parallel.ForEachAsync(
            _allowances,
            new ParallelOptions { MaxDegreeOfParallelism = 16 },
            (entry, _) =>
            {
                entry.Value.IsReplaced = IsReplaced(entry.Key);
                return new(entry.Value.SyncAsync(closing));
            }
        );

        var isCrowded = Count > Crowd;
        foreach (var entry in _allowances.Where(entry => MayForget(entry.Value, isCrowded)))
        {
            entry.Value.Close();
            _allowances.TryRemove(entry);
        }
    }

    private bool IsReplaced(LimitName name)
    {
        if (name.Owner.Kind == OwnerKind.Model || keys.Known(name.Owner.Id) is not { } key)
        {
            return false;
        }

        var caller = key.ToCaller() with { User = name.Owner.User is { } user ? new(user) : null };
        return name
            != (
                name.Measure == Measure.Budget
                    ? LimitName.BudgetOf(caller, name.Owner.Kind)
                    : LimitName.For(caller, name.Owner.Kind, name.Measure)
            );
    }

    // In a long outage nothing gets settled. A rate limit's count is stale after a minute, and a budget's lease counts as spent.
    private bool MayForget(Allowance allowance, bool isCrowded) =>
        allowance.IsSettled
            ? allowance.IdleFor > (isCrowded ? SyncEvery : Memory)
            : isCrowded && !allowance.IsInUse && allowance.IdleFor > Memory;
}
