using System.Text.Json.Serialization;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Learning;

internal sealed record RecentDecision(
    string Id,
    string Key,
    string Model,
    [property: JsonPropertyName("sketch")] byte[] Features,
    string? MadeFor = null,
    EndUser? User = null
);

/// <summary>Remembers which model answered which request, until feedback on it may come. Other instances find it through one row a second.</summary>
internal sealed class RecentDecisions(IStateStore store, RequestIds ids, TimeProvider time) : ISyncedState
{
    public static readonly TimeSpan Retention = TimeSpan.FromDays(1);

    private const int MaxWaiting = 50_000;
    private const int Latest = 2000;
    private const int MaxPerRow = 500;

    private static readonly TimeSpan LongestRequest = TimeSpan.FromMinutes(5);

    // Holds a decision until storage can find it. Feedback that comes soon after its answer finds it among the latest, without a read.
    private readonly RecentDecision?[] _ring = new RecentDecision?[MaxWaiting];
    private readonly RecentDecision?[] _latest = new RecentDecision?[Latest];
    private long _added;
    private long _stored;

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(1);

    public void Add(RecentDecision decision)
    {
        lock (_ring)
        {
            _latest[_added % Latest] = decision;
            _ring[_added++ % MaxWaiting] = decision;
        }
    }

    public async Task<RecentDecision?> FindAsync(string id)
    {
        if (RequestIds.Read(id) is not var (instance, at) || (time.GetUtcNow() - at).Duration() > Retention)
        {
            return null;
        }

        var found =
            Array.Find(_latest, decision => decision?.Id == id)
            ?? Array.Find(_ring, decision => decision?.Id == id)
            ?? await FindStoredAsync(id, instance, at);
        if (found is null && instance != ids.Instance && time.GetUtcNow() - at < LongestRequest)
        {
            // It may be in the other instance's next row.
            await Task.Delay(1.5 * SyncEvery, time);
            found = await FindStoredAsync(id, instance, at);
        }

        return found;
    }

    // After a burst the backlog is worked off at the same steady rate, for as long as memory still holds it.
    public async Task SyncAsync()
    {
        RecentDecision[] batch;
        long from;
        lock (_ring)
        {
            from = Math.Max(_stored, _added - MaxWaiting);
            batch =
            [
                .. Enumerable.Range(0, (int)Math.Min(MaxPerRow, _added - from)).Select(offset => _ring[(from + offset) % MaxWaiting]!),
            ];
        }

        if (batch.Length > 0)
        {
            var now = time.GetUtcNow();
            await store.WriteAsync(new(StateTable.Requests, PartitionOf(ids.Instance), RowKeys.OldestFirst(now)), batch, now + Retention);
            _stored = from + batch.Length;
            Release(batch, from, now);
        }
    }

    public Task FlushAsync() => SyncAsync();

    // A search of storage begins at the moment in the id, in the rows of the instance that it names, and goes only so far.
    private void Release(RecentDecision[] batch, long from, DateTimeOffset storedAt)
    {
        foreach (var (offset, decision) in batch.Index())
        {
            if (
                RequestIds.Read(decision.Id) is var (instance, at)
                && instance == ids.Instance
                && at < storedAt
                && storedAt - at < LongestRequest / 2
            )
            {
                // A later decision may have taken the place meanwhile.
                Interlocked.CompareExchange(ref _ring[(from + offset) % MaxWaiting], null, decision);
            }
        }
    }

    private async Task<RecentDecision?> FindStoredAsync(string id, string instance, DateTimeOffset at) =>
        await store
            .ListAsync<RecentDecision[]>(StateTable.Requests, PartitionOf(instance), RowKeys.OldestFirst(at), pageSize: 5)
            .Take((int)(LongestRequest / SyncEvery))
            .SelectMany(row => row.Value)
            .FirstOrDefaultAsync(decision => decision.Id == id);

    private static string PartitionOf(string instance) => $"decisions:{instance}";
}
