using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Caching;

/// <summary>
/// The vectors of cached questions: in memory for searching, over one table partition for each group, from which instances learn of each other's.
/// Storage that cannot be reached is a miss, and never an error.
/// </summary>
internal sealed class QuestionIndex(IStateStore store, StorageHealth storage, TimeProvider time)
{
    private const long MaxMemoryBytes = 128 << 20;
    private const int GroupBytes = 600;
    private const int PageSize = 200;
    private const int RowsWithoutPause = 50;
    private const int MostDeletedAtOnce = 16;

    /// <summary>A row can appear this long after the time in its key, since a write takes time and clocks differ.</summary>
    private static readonly TimeSpan Overlap = TimeSpan.FromSeconds(10);

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan PausePerRow = TimeSpan.FromMilliseconds(10);

    private readonly Dictionary<string, LinkedListNode<Held>> _groups = [];
    private readonly LinkedList<Held> _byLastUse = [];
    private long _bytes;

    /// <summary>What this instance holds of a group. It becomes the last to leave memory.</summary>
    public QuestionGroup Group(string name)
    {
        lock (_groups)
        {
            if (_groups.TryGetValue(name, out var node))
            {
                _byLastUse.Remove(node);
                _bytes -= node.Value.Bytes;
            }

            var group = node?.Value.Group ?? new();
            var held = new Held(name, group, group.Bytes + GroupBytes);
            _groups[name] = _byLastUse.AddLast(held);
            _bytes += held.Bytes;
            while (_bytes > MaxMemoryBytes && _byLastUse.First!.Value is var oldest && oldest.Name != name)
            {
                _byLastUse.RemoveFirst();
                _groups.Remove(oldest.Name);
                _bytes -= oldest.Bytes;
            }

            return group;
        }
    }

    /// <summary>Reads what other instances have added. The first read of a large group goes on after the wait for it has ended.</summary>
    public async Task RefreshAsync(string name, int maxEntries, DateTimeOffset deadline, CancellationToken cancellation)
    {
        var (group, now) = (Group(name), time.GetUtcNow());
        lock (_groups)
        {
            if (group.Reading.IsCompleted && now >= group.NextRead && !storage.IsDown)
            {
                group.Reading = Task.Run(() => ReadAsync(name, group, maxEntries), CancellationToken.None);
            }
        }

        // Half of the request's time at most, so that a miss can still be answered.
        var wait = TimeSpan.FromTicks(Math.Clamp((deadline - now).Ticks / 2, 0, LongestWait.Ticks));
        await group.Reading.WaitAsync(wait, time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public async Task AddAsync(string name, IndexedQuestion question, int maxEntries)
    {
        try
        {
            var held = HoldAsync(name, Group(name), [question], maxEntries);
            await Task.WhenAll(
                held,
                storage.IsDown ? Task.CompletedTask : store.WriteAsync(KeyOf(name, question), question, question.Expires)
            );
        }
        catch (StorageUnavailableException)
        {
            // This instance has it, and others will miss.
        }
    }

    private static string Partition(string name) => $"questions:{name}";

    private static StateKey KeyOf(string name, IndexedQuestion question) => new(StateTable.Cache, Partition(name), question.Row());

    private async Task ReadAsync(string name, QuestionGroup group, int maxEntries)
    {
        var (started, rows) = (time.GetUtcNow(), 0);
        var from = group.ReadUpTo is { } upTo ? RowKeys.OldestFirst(upTo - Overlap) : null;
        try
        {
            await foreach (var page in store.ListAsync<IndexedQuestion>(StateTable.Cache, Partition(name), from, PageSize).Chunk(PageSize))
            {
                rows += page.Length;
                await HoldAsync(name, group, [.. page.Select(row => row.Value)], maxEntries);
            }

            // Each read repeats the overlap, so a busy group is read less often.
            group.ReadUpTo = started;
            group.NextRead = rows <= RowsWithoutPause ? default : time.GetUtcNow() + new[] { rows * PausePerRow, LongestPause }.Min();
        }
        catch (StorageUnavailableException)
        {
            // The next miss reads from the same place.
        }
    }

    private Task HoldAsync(string name, QuestionGroup group, IReadOnlyList<IndexedQuestion> questions, int maxEntries)
    {
        var dropped = group.Add(questions, maxEntries, MaxMemoryBytes, time.GetUtcNow());

        // Counts its new size against the limit.
        Group(name);

        // Rows beyond these, as after a lower max_entries, go when they expire.
        var deleted = dropped.Take(storage.IsDown ? 0 : MostDeletedAtOnce);
        return Task.WhenAll(deleted.Select(question => store.DeleteAsync(KeyOf(name, question))));
    }

    private sealed record Held(string Name, QuestionGroup Group, long Bytes);
}
