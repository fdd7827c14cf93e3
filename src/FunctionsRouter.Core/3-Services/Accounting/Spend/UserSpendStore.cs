using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Accounting;

internal readonly record struct UserSpendKey(string Key, string User, string Model);

internal sealed record UserSpendCell(UserSpendKey Of, Spent Spent);

internal sealed record UserSpendRow(DateTimeOffset At, IReadOnlyList<UserSpendCell> Cells);

/// <summary>
/// What each user has spent, in the periods of <see cref="UsageStore"/>. An instance fills one row at a time and then forgets it,
/// so neither its memory nor its writes grow with the number of users. A row is written whole, so a repeated write counts nothing twice.
/// </summary>
internal sealed class UserSpendStore(IStateStore store, RequestIds ids, TimeProvider time) : ISyncedState, IDisposable
{
    private const string Partition = "user-spend";
    private const int MaxRowLength = 100_000;
    private const int CellLength = 160;
    private const int LongestEscape = 6;

    /// <summary>Beyond this, in a long outage, further spend counts for its key without its user.</summary>
    private const int MaxUnwrittenRows = 200;

    private readonly SemaphoreSlim _writing = new(1);
    private readonly List<OpenRow> _rows = [];
    private int _rowCount;

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(2);

    public void Add(UserSpendKey of, Spent spent)
    {
        var at = UsageStore.Floor(time.GetUtcNow(), UsageStore.Period);
        lock (_rows)
        {
            if (_rows is not [.., { Length: < MaxRowLength } last] || last.At != at)
            {
                if (_rows.Count >= MaxUnwrittenRows)
                {
                    return;
                }

                _rows.Add(new(_rowCount++, at));
            }

            _rows[^1].Add(of, spent);
        }
    }

    public async IAsyncEnumerable<UserSpendRow> ReadAsync(DateTimeOffset from, DateTimeOffset to)
    {
        await SyncAsync();
        var first = RowKeys.OldestFirst(UsageStore.Floor(from, UsageStore.Period));
        await foreach (
            var row in store.ListAsync<UserSpendRow>(StateTable.Usage, Partition, first, pageSize: 100).TakeWhile(row => row.Value.At < to)
        )
        {
            yield return row.Value;
        }
    }

    public async Task SyncAsync()
    {
        await _writing.WaitAsync();
        try
        {
            foreach (var (open, changes, row) in Unwritten())
            {
                var key = new StateKey(StateTable.Usage, Partition, $"{RowKeys.OldestFirst(row.At)}-{ids.Instance}-{open.Number}");
                await store.WriteAsync(key, row, row.At.AddDays(UsageStore.RetentionDays));
                open.Written = changes;
            }
        }
        finally
        {
            _writing.Release();
        }
    }

    public Task FlushAsync() => SyncAsync();

    public void Dispose() => _writing.Dispose();

    private List<(OpenRow Open, long Changes, UserSpendRow Row)> Unwritten()
    {
        lock (_rows)
        {
            var last = _rows.LastOrDefault();
            _rows.RemoveAll(row => row != last && row.Written == row.Changes);
            return [.. _rows.Where(row => row.Written != row.Changes).Select(row => (row, row.Changes, row.Snapshot()))];
        }
    }

    private sealed class OpenRow(int number, DateTimeOffset at)
    {
        private readonly Dictionary<UserSpendKey, Spent> _cells = [];

        public int Number => number;

        public DateTimeOffset At => at;

        /// <summary>Of its JSON, at most.</summary>
        public int Length { get; private set; }

        public long Changes { get; private set; }

        public long Written { get; set; }

        public void Add(UserSpendKey of, Spent spent)
        {
            Length += _cells.TryGetValue(of, out var before)
                ? 0
                : CellLength + of.Model.Length + of.User.Sum(c => char.IsAsciiLetterOrDigit(c) ? 1 : LongestEscape);
            _cells[of] = before + spent;
            Changes++;
        }

        public UserSpendRow Snapshot() => new(at, [.. _cells.Select(cell => new UserSpendCell(cell.Key, cell.Value))]);
    }
}
