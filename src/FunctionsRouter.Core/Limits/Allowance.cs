using System.Diagnostics.CodeAnalysis;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Limits;

/// <summary>Why allowance was refused: until when, or because storage could not be asked.</summary>
internal readonly record struct Shortage(DateTimeOffset Until, bool StorageIsDown = false);

/// <summary>This instance's lease on one limit. Taking from it is a matter of memory; the background keeps it topped up.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A SemaphoreSlim without a wait handle holds nothing to dispose.")]
internal sealed class Allowance(StateKey key, Meter meter, string holder, IStateStore store, StorageHealth storage, TimeProvider time)
{
    /// <summary>No instance keeps more than this share of a limit unused while another could want it.</summary>
    private const int SpareShare = 25;

    // A lease is given up here well before others write it off, which allows for clocks that differ.
    private const double SafeShareOfLease = 0.8;

    private static readonly TimeSpan IdleAfter = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan RefusalMemory = TimeSpan.FromMilliseconds(200);

    private readonly Lock _gate = new();
    private readonly SemaphoreSlim _renewing = new(1);
    private Ledger _ledger = Ledger.Empty;
    private long _free,
        _inFlight,
        _waiting,
        _spentTotal,
        _reported,
        _peak,
        _lastAmount,
        _unleased = meter.Limit;
    private DateTimeOffset _renewedAt,
        _lastUsed = time.GetUtcNow();
    private (long Amount, DateTimeOffset Forget, Shortage Shortage) _refused;
    private OutageShare? _outage;
    private int _returning;

    public Meter Meter => meter;

    /// <summary>About how much is left for all instances.</summary>
    public long Remaining => Math.Clamp(_unleased + _free, 0, meter.Limit);

    public bool IsRetired => time.GetUtcNow() - _lastUsed > IdleAfter && _free <= 0 && _inFlight == 0 && _spentTotal == _reported;

    /// <summary>Whether spend alone, leaving aside what may yet be returned, rules out <paramref name="amount"/>.</summary>
    public bool IsKnownShortOf(long amount) =>
        amount > Remaining && amount > meter.Limit - meter.Advance(_ledger.Spent, 0, time.GetUtcNow()).Sum(spend => spend.Amount);

    /// <summary>Null when <paramref name="amount"/> is now reserved. Every reservation must be settled.</summary>
    public ValueTask<Shortage?> TakeAsync(long amount) => TryTake(amount) ? default : new(LeaseAndTakeAsync(amount));

    public void Settle(long reserved, long spent)
    {
        bool returnsNow;
        lock (_gate)
        {
            (_inFlight, _free, _spentTotal) = (_inFlight - reserved, _free + reserved - spent, _spentTotal + spent);

            // Near the limit, what came free here is what another instance is about to be refused.
            returnsNow = spent < reserved && _free > SpareCap && IsTight;
        }

        if (returnsNow && !storage.IsDown && Interlocked.Exchange(ref _returning, 1) == 0)
        {
            _ = RenewInTurnAsync(keepsSpare: true);
        }
    }

    /// <summary>The background's turn: reports spend, tops up, and lets go when idle.</summary>
    public Task SyncAsync(bool closing)
    {
        var now = time.GetUtcNow();
        var isActive = now - _lastUsed < IdleAfter;
        var isDue =
            _spentTotal != _reported
            || _lastUsed > _renewedAt
            || (_free > 0 || _inFlight > 0) && (closing || now - _renewedAt > TimeSpan.FromSeconds(4));
        return isDue ? RenewInTurnAsync(keepsSpare: isActive && !closing) : Task.CompletedTask;
    }

    private long SpareCap => meter.Limit / SpareShare;

    private bool IsTight => _unleased < Math.Max(2 * _lastAmount, meter.Limit / 10);

    private bool TryTake(long amount)
    {
        var now = time.GetUtcNow();
        lock (_gate)
        {
            (_lastUsed, _lastAmount) = (now, amount);
            if (_free < amount || now >= _renewedAt + meter.LeaseLife * SafeShareOfLease)
            {
                return false;
            }

            (_free, _inFlight) = (_free - amount, _inFlight + amount);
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

                var stored = await RenewAsync(amount, keepsSpare: true);
                if (TryTake(amount))
                {
                    break;
                }

                // Either a request from memory took the new lease first, or another instance is about to return its own.
                var othersHold = _ledger.Leases.Where(entry => entry.Key != holder).Sum(entry => entry.Value.Amount);
                var shortfall = amount - _free - _unleased;
                if (stored && (shortfall <= 0 ? tries < 5 : tries == 0 && othersHold >= shortfall))
                {
                    await Task.Delay(TimeSpan.FromMilliseconds(shortfall <= 0 ? 0 : 100), time);
                    continue;
                }

                var until = (shortfall > 0 ? meter.FreeAt(_ledger.Spent, shortfall, now) : null) ?? now.AddSeconds(1);
                now = time.GetUtcNow();
                _refused = (
                    amount,
                    until < now + RefusalMemory ? until : now + RefusalMemory,
                    stored || !meter.IsBudget ? new(until) : new(now.AddSeconds(5), StorageIsDown: true)
                );
                return _refused.Shortage;
            }

            return null;
        }
        finally
        {
            Interlocked.Add(ref _waiting, -amount);
            _renewing.Release();
        }
    }

    private async Task RenewInTurnAsync(bool keepsSpare)
    {
        await _renewing.WaitAsync();
        try
        {
            _returning = 0;
            await RenewAsync(0, keepsSpare);
        }
        finally
        {
            _renewing.Release();
        }
    }

    /// <summary>False if storage did not take part. A rate limit then carries on with its share; a budget gets nothing more.</summary>
    private async Task<bool> RenewAsync(long needed, bool keepsSpare)
    {
        var started = time.GetUtcNow();
        if (storage.IsDown && meter.IsBudget)
        {
            return false;
        }

        var request = PrepareRequest(needed, keepsSpare, started);
        var (renewed, stored) = ((Ledger: _ledger, Granted: 0L), false);
        try
        {
            if (!storage.IsDown)
            {
                var shared = request with { Unreported = _outage?.Unreported(started) ?? 0 };
                await store.UpdateAsync<Ledger>(
                    key,
                    ledger => (renewed = (ledger ?? Ledger.Empty).Renew(meter, shared, time.GetUtcNow())).Ledger,
                    meter.EndOfPeriod(started).AddDays(1)
                );
                stored = true;
                _outage?.End(time.GetUtcNow());
            }
        }
        catch (StorageUnavailableException)
        {
            // Handled like storage that is known to be down.
        }

        if (stored || !meter.IsBudget)
        {
            if (!stored)
            {
                _outage = _outage is { HasEnded: false } ? _outage : new(_ledger, meter, holder);
                renewed = _outage.Renew(request, started);
            }

            lock (_gate)
            {
                (_ledger, _unleased, _renewedAt) = (
                    renewed.Ledger,
                    Math.Max(0, renewed.Ledger.Available(stored ? meter : _outage!.Meter)),
                    started
                );
                (_free, _reported) = (_free + renewed.Granted, stored ? request.SpentTotal : _reported);
                _refused = default;
            }
        }

        return stored;
    }

    // What is given back leaves memory before the write, so it is safe whether or not the write is seen to succeed.
    private LeaseRequest PrepareRequest(long needed, bool keepsSpare, DateTimeOffset now)
    {
        lock (_gate)
        {
            var yields = _peak == 0 && now - _ledger.ShortAt < TimeSpan.FromSeconds(10);
            var spare = !keepsSpare || yields ? 0 : Math.Min(SpareCap, Math.Max(4 * _peak, 32 * _lastAmount));

            // With plenty to go round, a busy instance also keeps what it had in flight at its peak.
            var keeps =
                keepsSpare && !IsTight ? Math.Max(spare, Math.Min(_peak - (_spentTotal - _reported) - _inFlight, _unleased / 2)) : spare;
            var waiting = needed > 0 ? Math.Max(needed, _waiting) : 0;
            _free = Math.Clamp(_free, 0, keeps + waiting);
            _peak = needed > 0 ? _peak : 0;
            var lacking = Math.Max(0, waiting - _free);
            return new(
                holder,
                _inFlight + _free,
                _spentTotal,
                _reported,
                Math.Max(0, needed - _free),
                lacking,
                Math.Max(0, spare + waiting - _free - lacking)
            );
        }
    }
}
