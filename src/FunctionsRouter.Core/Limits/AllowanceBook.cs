using System.Collections.Concurrent;
using FunctionsRouter.Core.Access;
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
internal readonly record struct LimitName(bool OfKey, string Owner, Measure Measure, Meter Meter)
{
    /// <summary>Budgets are counted in billionths of a dollar.</summary>
    public const decimal UnitsPerUsd = 1_000_000_000;

    public StateKey Key =>
        new(StateTable.Counters, $"{(OfKey ? "key" : "model")}:{Owner}", $"{Wire.Name(Measure)}:{Wire.Name(Meter.Kind)}");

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
            _ when measure == Measure.Concurrency => MeterKind.Concurrency,
            LimitAlgorithm.FixedWindow => MeterKind.FixedWindow,
            LimitAlgorithm.TokenBucket => MeterKind.TokenBucket,
            _ => MeterKind.SlidingWindow,
        };
        return limit is null ? null : new(ofKey, owner, measure, new(kind, limit.Value));
    }

    public static LimitName? BudgetOf(Caller caller)
    {
        if (caller.Budget is not { } budget)
        {
            return null;
        }

        var kind = budget.Period == BudgetPeriod.Day ? MeterKind.Day : MeterKind.Month;
        return new(OfKey: true, caller.KeyId, Measure.Budget, new(kind, (long)(budget.Usd * UnitsPerUsd)));
    }
}

/// <summary>The allowances that this instance has used lately.</summary>
internal sealed class AllowanceBook(IStateStore store, StorageHealth storage, TimeProvider time) : ISyncedState
{
    private readonly ConcurrentDictionary<LimitName, Allowance> _allowances = new();

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(1);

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
            : (ledger with { Spent = limit.Meter.Advance(ledger.Spent, 0, now) }).TotalSpent();
    }

    public Task SyncAsync() => SyncAllAsync(closing: false);

    public Task FlushAsync() => SyncAllAsync(closing: true);

    private Allowance Open(LimitName limit)
    {
        var holder = Guid.NewGuid().ToString("N")[..12];
        return _allowances.GetOrAdd(limit, new Allowance(limit.Key, limit.Meter, holder, store, storage, time));
    }

    private Task SyncAllAsync(bool closing) =>
        Parallel.ForEachAsync(
            _allowances,
            new ParallelOptions { MaxDegreeOfParallelism = 16 },
            async (entry, _) =>
            {
                await entry.Value.SyncAsync(closing);
                if (entry.Value.IsRetired)
                {
                    _allowances.TryRemove(entry);
                }
            }
        );
}
