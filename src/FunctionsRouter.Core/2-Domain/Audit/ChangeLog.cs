using System.Collections.Concurrent;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Audit;

/// <summary>What admins have changed. An entry is stored in the list of all and in that of its subject, so no filter has to scan.</summary>
internal sealed class ChangeLog(IStateStore store, TimeProvider time) : ISyncedState
{
    /// <summary>The subject of every change that is not to a key.</summary>
    public const string Configuration = "config";

    private const string Partition = "changes";
    private const int RetentionDays = 400;
    private const int MaxFields = 100;
    private const int MaxUnwritten = 1000;

    private readonly ConcurrentQueue<(StateKey Key, AdminChange Change)> _unwritten = new();

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(2);

    /// <summary>Does not fail, since the change has been made. What storage does not take now is written later.</summary>
    public Task RecordAsync(AdminChange change)
    {
        if (change.Changes.Count > MaxFields)
        {
            change = change with { Changes = [.. change.Changes.Take(MaxFields)], LeftOut = change.Changes.Count - MaxFields };
        }

        var row = $"{RowKeys.NewestFirst(change.At)}-{Guid.NewGuid():N}";
        return Task.WhenAll(
            TryWriteAsync(new(StateTable.Settings, PartitionOf(null), row), change),
            TryWriteAsync(new(StateTable.Settings, PartitionOf(change.Key ?? Configuration), row), change)
        );
    }

    public Task RecordAsync(string action, IReadOnlyList<FieldChange> changes) => RecordAsync(new(time.GetUtcNow(), action, changes));

    /// <summary>Newest first.</summary>
    /// <param name="subject">A key's id, <see cref="Configuration"/>, or null for all.</param>
    public async Task<(List<AdminChange> Changes, string? NextCursor)> ReadAsync(string? subject, string? cursor, int limit)
    {
        var rows = await store
            .ListAsync<AdminChange>(StateTable.Settings, PartitionOf(subject), cursor, limit + 1)
            .Take(limit + 1)
            .ToListAsync();
        return ([.. rows.Take(limit).Select(row => row.Value)], rows.ElementAtOrDefault(limit)?.Row);
    }

    public async Task SyncAsync()
    {
        while (_unwritten.TryDequeue(out var entry))
        {
            if (!await TryWriteAsync(entry.Key, entry.Change))
            {
                return;
            }
        }
    }

    public Task FlushAsync() => SyncAsync();

    private static string PartitionOf(string? subject) => subject is null ? Partition : $"{Partition}:{subject}";

    private async Task<bool> TryWriteAsync(StateKey key, AdminChange change)
    {
        try
        {
            await store.WriteAsync(key, change, change.At.AddDays(RetentionDays));
            return true;
        }
        catch (StorageUnavailableException)
        {
            if (_unwritten.Count < MaxUnwritten)
            {
                _unwritten.Enqueue((key, change));
            }

            return false;
        }
    }
}
