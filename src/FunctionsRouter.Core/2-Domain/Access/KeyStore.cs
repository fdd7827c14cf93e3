using System.Collections.Concurrent;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Access;

/// <summary>All caller keys, held in memory. <see cref="KeyChangeMark"/> says which have changed.</summary>
internal sealed class KeyStore(IStateStore store, StorageHealth storage, TimeProvider time) : ISyncedState
{
    private const string Partition = "key";

    private static readonly TimeSpan BetweenLookups = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan BetweenFullReads = TimeSpan.FromMinutes(1);

    private readonly Lock _gate = new();
    private readonly KeyChangeMark _mark = new(store);

    // Reads overlap, and the one that began last counts. Not by the wall clock, which can be set back.
    private readonly ConcurrentDictionary<string, (CallerKey Key, long ReadAt)> _keys = new();
    private volatile Reading? _seen;
    private long _fullReadAt;
    private Task _lookupUnderWay = Task.CompletedTask;
    private Task? _nextLookup;

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(1);

    public IEnumerable<CallerKey> All => _keys.Select(entry => entry.Value.Key);

    /// <summary>From memory alone.</summary>
    public CallerKey? Known(string id) => _keys.GetValueOrDefault(id).Key;

    public async ValueTask<CallerKey?> FindAsync(string id) =>
        Known(id) ?? (storage.IsDown ? throw new StorageUnavailableException("Keys cannot be looked up.") : await LookAgainAsync(id));

    /// <summary>For a secret that fits none that is known here: another instance may just have rotated the key.</summary>
    public async ValueTask<CallerKey?> LookAgainAsync(string id)
    {
        await (storage.IsDown ? Task.CompletedTask : NextLookupAsync());
        return Known(id);
    }

    /// <summary>Changes one key for all instances, and has it in force here on return.</summary>
    /// <param name="change">As for <see cref="StateUpdates.UpdateAsync"/>.</param>
    /// <param name="whenChanged">Runs once the change is stored, even if announcing it fails.</param>
    public async Task<CallerKey?> UpdateAsync(
        string id,
        Func<CallerKey?, CallerKey?> change,
        Func<CallerKey?, CallerKey, Task>? whenChanged = null
    )
    {
        CallerKey? before = null;
        var started = time.GetTimestamp();
        var after = await store.UpdateAsync<CallerKey>(RowOf(id), stored => change(before = stored));
        if (after is null)
        {
            return null;
        }

        if (ReferenceEquals(after, before))
        {
            Keep(after, started);
            return after;
        }

        // This outranks every read that is under way. If one of them saw a still later change, the mark has it read again.
        Keep(after, time.GetTimestamp());
        await Task.WhenAll(_mark.AddAsync(id), whenChanged?.Invoke(before, after) ?? Task.CompletedTask);
        return after;
    }

    // The occasional full read covers an instance that died between writing a key and the mark.
    public Task SyncAsync() => RefreshAsync(readsAll: time.GetElapsedTime(Volatile.Read(ref _fullReadAt)) > BetweenFullReads);

    /// <summary>Catches up with every change that was complete before this call.</summary>
    public async Task RefreshAsync(bool readsAll = false)
    {
        var (seen, started) = (_seen, time.GetTimestamp());
        var mark = await _mark.ReadAsync();
        var changed = readsAll || seen is null ? null : KeyChangeMark.Between(seen.Mark, mark);
        await (
            changed is null ? ReadAllAsync() : Parallel.ForEachAsync(changed, new ParallelOptions { MaxDegreeOfParallelism = 8 }, ReadAsync)
        );
        lock (_gate)
        {
            _seen = _seen?.At > started ? _seen : new(mark, started);
        }
    }

    private static StateKey RowOf(string id) => new(StateTable.Keys, Partition, id);

    private async ValueTask ReadAsync(string id, CancellationToken cancellation)
    {
        var started = time.GetTimestamp();
        if (await store.ReadAsync<CallerKey>(RowOf(id)) is { } row)
        {
            Keep(row.Value, started);
        }
    }

    private async Task ReadAllAsync()
    {
        var started = time.GetTimestamp();
        await foreach (var row in store.ListAsync<CallerKey>(StateTable.Keys, Partition))
        {
            Keep(row.Value, started);
        }

        foreach (var gone in _keys.Where(entry => entry.Value.ReadAt < started))
        {
            _keys.TryRemove(gone);
        }

        Volatile.Write(ref _fullReadAt, started);
    }

    private void Keep(CallerKey key, long readAt) =>
        _keys.AddOrUpdate(key.Id, (key, readAt), (_, known) => known.ReadAt > readAt ? known : (key, readAt));

    // A new key must work at once, so an unknown one waits for a read that starts after it arrived.
    // All who wait share that read, and reads are spaced: a flood of wrong keys costs four a second.
    private Task NextLookupAsync()
    {
        lock (_gate)
        {
            return _nextLookup ??= Task.Run(async () =>
            {
                await _lookupUnderWay;
                lock (_gate)
                {
                    _lookupUnderWay = Task.Delay(BetweenLookups, time);
                    _nextLookup = null;
                }

                await RefreshAsync();
            });
        }
    }

    private sealed record Reading(Stored<string>? Mark, long At);
}
