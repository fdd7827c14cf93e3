using System.Diagnostics.CodeAnalysis;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Limits;

/// <summary>Why allowance was refused: until when, or because storage could not be asked.</summary>
internal readonly record struct Shortage(DateTimeOffset Until, bool StorageIsDown = false);

/// <summary>This instance's lease on one limit. Taking from it is a matter of memory; the background keeps it topped up.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A SemaphoreSlim without a wait handle holds nothing to dispose.")]
internal sealed class Allowance(
    LimitName name,
    string holder,
    IStateStore store,
    StorageHealth storage,
    TimeProvider time,
    BudgetAlerts? alerts = null
)
{
    /// <summary>No instance keeps more than this share of a limit unused while another could want it.</summary>
    private const int SpareShare = 25;

    /// <summary>With less than this share of a limit unleased, instances hold on to as little as they can.</summary>
    private const int TightShare = 10;

    private const int MaxLostRaces = 5;

    // A lease is given up here well before others write it off, which allows for clocks that differ.
    private const double SafeShareOfLease = 0.8;

    private static readonly TimeSpan RowMemory = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan RefusalMemory = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan RenewSpareAfter = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan TimeForOthersToReturn = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan YieldAfterShortage = TimeSpan.FromSeconds(10);

    private readonly Lock _gate = new();
    private readonly SemaphoreSlim _renewing = new(1);
    private Ledger _ledger = Ledger.Empty;
    private Stored<Ledger>? _row;

    // The lease is _free plus _inFlight. What no instance has spent or leased is _unleased, as of the last renewal.
    private long _free;
    private long _inFlight;
    private long _unleased = name.Window.Limit;

    // This instance's spend in all, and how much of that storage knows of.
    private long _spentTotal;
    private long _reported;

    // Recent demand, which sizes the next lease.
    private long _waiting;
    private long _peak;
    private long _lastAmount;

    private DateTimeOffset _renewedAt;
    private Demand _demand = new(name.Owner.Kind, time.GetUtcNow());
    private (long Amount, DateTimeOffset Forget, Shortage Shortage) _refused;
    private OutageShare? _outage;
    private int _returning;
    private volatile bool _isClosing;

    public LimitName Name => name;

    public LimitWindow Window => name.Window;

    /// <summary>About how much is left for all instances.</summary>
    public long Remaining => Math.Clamp(_unleased + _free, 0, Window.Limit);

    public TimeSpan IdleFor => time.GetUtcNow() - _demand.LastUsed;

    /// <summary>Storage knows all that this instance has spent, and has the rest back.</summary>
    public bool IsSettled => !HoldsLease && _spentTotal == _reported && _waiting == 0;

    public bool IsInUse => _inFlight > 0;

    /// <summary>The key has another limit by now, so this one keeps nothing spare.</summary>
    public bool IsReplaced { get; set; }

    /// <summary>What all instances had spent at the last renewal, and still counts.</summary>
    public long Spent => (long)Math.Ceiling(Window.Advance(_ledger.Spent, 0, time.GetUtcNow()).Sum(spend => spend.Amount));

    /// <summary>Whether spend alone, leaving aside what may yet be returned, rules out <paramref name="amount"/>.</summary>
    public bool IsKnownShortOf(long amount) => amount > Remaining && amount > Window.Limit - Spent;

    /// <summary>Null when <paramref name="amount"/> is now reserved. Every reservation must be settled.</summary>
    public ValueTask<Shortage?> TakeAsync(long amount) => TryTake(amount, isNew: true) ? default : new(LeaseAndTakeAsync(amount));

    public void Settle(long reserved, long spent)
    {
        bool returnsNow;
        lock (_gate)
        {
            _inFlight -= reserved;
            _free += reserved - spent;
            _spentTotal += spent;

            // Near the limit, what came free here is what another instance is about to be refused.
            returnsNow = _isClosing || spent < reserved && (!WantsSpare(time.GetUtcNow()) || _free > SpareCap && IsTight);
        }

        if (returnsNow && !storage.IsDown && Interlocked.Exchange(ref _returning, 1) == 0)
        {
            _ = RenewInTurnAsync();
        }
    }

    /// <summary>The background's turn: reports spend, tops up, and lets go when idle.</summary>
    public Task SyncAsync(bool closing)
    {
        _isClosing |= closing;
        var now = time.GetUtcNow();
        var hasNews = _spentTotal != _reported || (WantsSpare(now) ? _demand.LastUsed > _renewedAt : _free > 0 || Leased > _inFlight);

        // Spare is renewed often, to learn whether another instance is short. A call in flight only needs its lease kept alive.
        var isOld = now - _renewedAt > (_free > 0 ? RenewSpareAfter : Window.LeaseLife / 4);
        return hasNews || HoldsLease && (closing || isOld) ? RenewInTurnAsync() : Task.CompletedTask;
    }

    /// <summary>The background will not call again. A request that has just found this allowance then settles it by itself.</summary>
    public void Close() => _isClosing = true;

    // A lease that was given back here is still in the ledger if that write failed.
    private bool HoldsLease => _free > 0 || _inFlight > 0 || Leased > 0;

    private long Leased => _ledger.Leases.GetValueOrDefault(holder)?.Amount ?? 0;

    private long OthersHold => _ledger.Leases.Where(entry => entry.Key != holder).Sum(entry => entry.Value.Amount);

    private long SpareCap => Window.Limit / SpareShare;

    private bool IsTight => _unleased < Math.Max(2 * _lastAmount, Window.Limit / TightShare);

    private bool WantsSpare(DateTimeOffset now) =>
        !_isClosing && !IsReplaced && _demand.WantsSpare(now, isHalfLeft: _unleased > Window.Limit / 2);

    private bool TryTake(long amount, bool isNew = false)
    {
        var now = time.GetUtcNow();
        lock (_gate)
        {
            _demand = isNew ? _demand.Used(now) : _demand;
            _lastAmount = amount;
            if (_free < amount || now >= _renewedAt + Window.LeaseLife * SafeShareOfLease)
            {
                return false;
            }

            _free -= amount;
            _inFlight += amount;
            _peak = Math.Max(_peak, _inFlight + _spentTotal - _reported);
            return true;
        }
    }

    private async Task<Shortage?> LeaseAndTakeAsync(long amount)
    {
        Interlocked.Add(ref _waiting, amount);
        await _renewing.WaitAsync();
        try
        {
            for (var tries = 0; !TryTake(amount); tries++)
            {
                var now = time.GetUtcNow();
                if (tries == 0 && now < _refused.Forget && amount >= _refused.Amount)
                {
                    return _refused.Shortage;
                }

                var stored = await RenewAsync(amount);
                if (TryTake(amount))
                {
                    return null;
                }

                var shortfall = amount - _free - _unleased;
                if (!stored || PauseBeforeRetry(shortfall, tries) is not { } pause)
                {
                    return Refuse(amount, shortfall, stored, now);
                }

                await Task.Delay(pause, time);
            }

            return null;
        }
        finally
        {
            Interlocked.Add(ref _waiting, -amount);
            _renewing.Release();
        }
    }

    /// <summary>Null if another renewal would not help.</summary>
    private TimeSpan? PauseBeforeRetry(long shortfall, int tries)
    {
        // There is enough, but a request from memory took the new lease first.
        if (shortfall <= 0)
        {
            return tries < MaxLostRaces ? TimeSpan.Zero : null;
        }

        // Another instance may be about to return its own.
        return tries == 0 && OthersHold >= shortfall ? TimeForOthersToReturn : null;
    }

    // The refusal is remembered for a moment, so that a flood of requests does not become a flood of writes.
    private Shortage Refuse(long amount, long shortfall, bool stored, DateTimeOffset askedAt)
    {
        var freeAt = shortfall > 0 ? Window.FreeAt(_ledger.Spent, shortfall, askedAt) : null;
        var until = freeAt ?? askedAt.AddSeconds(1);
        var now = time.GetUtcNow();
        var forget = until < now + RefusalMemory ? until : now + RefusalMemory;
        var shortage = Window.IsBudget && !stored ? new Shortage(now.AddSeconds(5), StorageIsDown: true) : new Shortage(until);
        _refused = (amount, forget, shortage);
        return shortage;
    }

    private async Task RenewInTurnAsync()
    {
        await _renewing.WaitAsync();
        try
        {
            _returning = 0;
            await RenewAsync(0);
        }
        finally
        {
            _renewing.Release();
        }
    }

    /// <summary>False if storage did not take part. A rate limit then carries on with its share; a budget gets nothing more.</summary>
    private async Task<bool> RenewAsync(long needed)
    {
        var started = time.GetUtcNow();
        if (storage.IsDown && Window.IsBudget)
        {
            return false;
        }

        // Prepared only once the row has been read, so that an outage leaves this instance its lease.
        var request = new Lazy<LeaseRequest>(() => PrepareRequest(needed, started));
        if (!storage.IsDown && await TryRenewInStorageAsync(request, started))
        {
            return true;
        }

        if (!Window.IsBudget)
        {
            if (_outage is not { HasEnded: false })
            {
                _outage = new(_ledger, Window, holder);
            }

            Adopt(_outage.Renew(request.Value, started), _outage.Window, started, reported: _reported);
        }

        return false;
    }

    private async Task<bool> TryRenewInStorageAsync(Lazy<LeaseRequest> request, DateTimeOffset started)
    {
        var renewed = (Ledger: _ledger, Granted: 0L);
        Ledger Renew(Ledger? stored)
        {
            var shared = request.Value with { Unreported = _outage?.Unreported(started) ?? 0 };
            renewed = (stored ?? Ledger.Empty).Renew(Window, shared, time.GetUtcNow());
            return renewed.Ledger;
        }

        try
        {
            var known = started - _renewedAt < RowMemory && OthersHold == 0 ? _row : null;
            _row = await store.UpdateFromAsync(name.Key, known, Renew, Window.EndOfPeriod(started).AddDays(1));
        }
        catch (StorageUnavailableException)
        {
            _row = null;
            return false;
        }

        _outage?.End(time.GetUtcNow());
        Adopt(renewed, Window, started, reported: request.Value.SpentTotal);

        // Only for spend of its own: after a budget is raised, the allowance of the old amount still renews for a while.
        if (Window.IsBudget && !IsReplaced && request.Value.SpentTotal > request.Value.KnownReported)
        {
            alerts?.Booked(name, renewed.Ledger.TotalSpent());
        }

        return true;
    }

    private void Adopt((Ledger Ledger, long Granted) renewed, LimitWindow inForce, DateTimeOffset started, long reported)
    {
        lock (_gate)
        {
            _ledger = renewed.Ledger;
            _unleased = Math.Max(0, renewed.Ledger.Available(inForce));
            _renewedAt = started;
            _free += renewed.Granted;
            _reported = reported;
            _refused = default;
        }
    }

    // What is given back leaves memory before the write, so it is safe whether or not the write is seen to succeed.
    private LeaseRequest PrepareRequest(long needed, DateTimeOffset now)
    {
        lock (_gate)
        {
            var keepsSpare = WantsSpare(now);
            var yields = _peak == 0 && now - _ledger.ShortAt < YieldAfterShortage;
            var likelyDemand = Math.Max(4 * _peak, 32 * _lastAmount);
            var spare = keepsSpare && !yields ? Math.Min(SpareCap, likelyDemand) : 0;

            // With plenty to go round, a busy instance also keeps what it had in flight at its peak.
            var belowPeak = _peak - (_spentTotal - _reported) - _inFlight;
            var keeps = keepsSpare && !IsTight ? Math.Max(spare, Math.Min(belowPeak, _unleased / 2)) : spare;
            var waiting = needed > 0 ? Math.Max(needed, _waiting) : 0;
            _free = Math.Clamp(_free, 0, keeps + waiting);
            _peak = needed > 0 ? _peak : 0;
            var lacking = Math.Max(0, waiting - _free);
            return new(
                holder,
                Held: _inFlight + _free,
                SpentTotal: _spentTotal,
                KnownReported: _reported,
                Needed: Math.Max(0, needed - _free),
                Waiting: lacking,
                Spare: Math.Max(0, spare + waiting - _free - lacking)
            );
        }
    }
}
