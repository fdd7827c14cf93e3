using FunctionsRouter.Core.State;
using Microsoft.Extensions.Caching.Memory;

namespace FunctionsRouter.Core.Caching;

/// <param name="Generation">The cache's generation when the work on this value began. A later clearing applies to it.</param>
internal sealed record CacheEntry(JsonElement Value, long Generation, IReadOnlyList<string> Tags, DateTimeOffset FreshUntil);

/// <summary>
/// Memory over Table Storage, with blobs for large values. A cache that cannot be reached is a miss, and never an error.
/// HybridCache would keep its clearings to one instance's memory, and cannot serve stale values.
/// </summary>
internal sealed class SharedCache(string name, IStateStore store, IBlobStore blobs, StorageHealth storage, TimeProvider time) : IDisposable
{
    private const int MaxMemoryBytes = 32 << 20;
    private const int MaxValueBytes = 4 << 20;

    private readonly MemoryCache _memory = new(new MemoryCacheOptions { SizeLimit = MaxMemoryBytes });
    private readonly StateKey _metadataKey = new(StateTable.Settings, "cache", name);
    private volatile CacheMetadata _metadata = new();
    private long _hits;
    private long _misses;

    public long Generation => _metadata.Generation;

    public bool Keeps(CacheEntry entry) => _metadata.Keeps(entry);

    public void Count(bool isHit) => Interlocked.Increment(ref isHit ? ref _hits : ref _misses);

    /// <param name="isEnough">False for an entry in memory that storage may have a newer one of.</param>
    public async ValueTask<CacheEntry?> FindAsync(string key, Func<CacheEntry, bool>? isEnough = null)
    {
        var held = FindInMemory(key);
        var isSatisfied = held is not null && (isEnough is null || isEnough(held));
        if (isSatisfied || storage.IsDown)
        {
            return held;
        }

        try
        {
            var row = (await store.ReadAsync<Row>(KeyOf(key)))?.Value;

            // An answer may have arrived here meanwhile, and storage lags behind one that is still being written.
            held = FindInMemory(key);
            if (row is null || held?.FreshUntil >= row.FreshUntil)
            {
                return held;
            }

            var entry = new CacheEntry(await blobs.UnpackAsync(row.Value), row.Generation, row.Tags, row.FreshUntil);
            return entry.Value.Exists() && _metadata.Keeps(entry) ? Hold(key, entry, row.Expires) : held;
        }
        catch (StorageUnavailableException)
        {
            return held;
        }
    }

    public async Task StoreAsync(string key, CacheEntry entry, TimeSpan keep)
    {
        if (entry.Value.Raw().Length > MaxValueBytes)
        {
            return;
        }

        var expires = time.GetUtcNow() + keep;
        Hold(key, entry, expires);
        try
        {
            if (!storage.IsDown)
            {
                var payload = await blobs.PackAsync($"cache/{name}/{key}", entry.Value, expires);
                await store.WriteAsync(KeyOf(key), new Row(payload, entry.Generation, entry.Tags, entry.FreshUntil, expires), expires);
            }
        }
        catch (StorageUnavailableException)
        {
            // This instance has it, and others will make the call again.
        }
    }

    /// <summary>Clears one tag, or with none everything. Other instances follow at their next sync.</summary>
    public async Task ClearAsync(string? tag)
    {
        _metadata = (await store.UpdateAsync<CacheMetadata>(_metadataKey, metadata => (metadata ?? new()).Cleared(tag)))!;
        if (tag is null)
        {
            _memory.Clear();
        }
    }

    public async Task<CacheStatistics> StatisticsAsync()
    {
        await SyncAsync();
        var metadata = _metadata;
        var hitRate = (double)metadata.Hits / Math.Max(1, metadata.Hits + metadata.Misses);
        return new(metadata.Hits, metadata.Misses, Math.Round(hitRate, 4), _memory.Count);
    }

    public async Task SyncAsync()
    {
        var hits = Interlocked.Exchange(ref _hits, 0);
        var misses = Interlocked.Exchange(ref _misses, 0);
        try
        {
            var stored = await store.UpdateAsync<CacheMetadata>(
                _metadataKey,
                metadata => hits + misses == 0 ? metadata : (metadata ?? new()).Counted(hits, misses)
            );
            if (stored?.Generation >= _metadata.Generation)
            {
                _metadata = stored;
            }
        }
        catch (StorageUnavailableException)
        {
            Interlocked.Add(ref _hits, hits);
            Interlocked.Add(ref _misses, misses);
            throw;
        }
    }

    public void Dispose() => _memory.Dispose();

    private CacheEntry? FindInMemory(string key) =>
        _memory.Get<Held>(key) is { } held && held.Expires > time.GetUtcNow() && _metadata.Keeps(held.Entry) ? held.Entry : null;

    private CacheEntry Hold(string key, CacheEntry entry, DateTimeOffset expires)
    {
        var roughBytes = 2 * entry.Value.Raw().Length + 500;
        _memory.Set(key, new Held(entry, expires), new MemoryCacheEntryOptions { Size = roughBytes });
        return entry;
    }

    // Spread over 256 partitions, each of which has its own throughput limit.
    private StateKey KeyOf(string key) => new(StateTable.Cache, $"{name}:{key[..2]}", key);

    private sealed record Held(CacheEntry Entry, DateTimeOffset Expires);

    private sealed record Row(
        Payload Value,
        long Generation,
        IReadOnlyList<string> Tags,
        DateTimeOffset FreshUntil,
        DateTimeOffset Expires
    );
}
