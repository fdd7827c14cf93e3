using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Accounting;

internal readonly record struct UsageKey(string Model, string Key, string QueryType);

internal sealed record UsageCell(UsageKey Of, Totals Totals);

internal sealed record UsageRow(DateTimeOffset At, IReadOnlyList<UsageCell> Cells);

/// <summary>
/// Totals for each five minutes. An instance rewrites only rows of its own, whole,
/// so a repeated write counts nothing twice and the number of writes does not follow the traffic.
/// </summary>
internal sealed class UsageStore(IStateStore store, RequestIds ids, TimeProvider time) : ISyncedState, IDisposable
{
    public const int RetentionDays = 400;
    public static readonly TimeSpan Period = TimeSpan.FromMinutes(5);

    private const string Partition = "usage";
    private const int CellsPerRow = 200;
    private const int MaxCells = 20_000;

    private readonly SemaphoreSlim _writing = new(1);
    private readonly Dictionary<(DateTimeOffset At, UsageKey Of), (Totals Totals, PendingRow PendingRow)> _cells = [];
    private readonly List<PendingRow> _rows = [];
    private int _rowCount;

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(2);

    public static DateTimeOffset Floor(DateTimeOffset at, TimeSpan step) => new(at.UtcTicks - at.UtcTicks % step.Ticks, TimeSpan.Zero);

    public void Add<TState>(UsageKey of, TState state, Action<Totals, TState> change)
    {
        var at = Floor(time.GetUtcNow(), Period);
        lock (_cells)
        {
            // To bound memory, further combinations of key and type are counted together under "other".
            if (_cells.Count >= MaxCells && !_cells.ContainsKey((at, of)))
            {
                of = new(of.Model, "other", "other");
            }

            var cell = _cells.TryGetValue((at, of), out var known) ? known : AddCell(at, of);

            change(cell.Totals, state);
            cell.PendingRow.IsChanged = true;
        }
    }

    public async IAsyncEnumerable<UsageRow> ReadAsync(DateTimeOffset from, DateTimeOffset to)
    {
        await SyncAsync();
        var rows = store.ListAsync<UsageRow>(StateTable.Usage, Partition, RowKeys.OldestFirst(Floor(from, Period)));
        await foreach (var row in rows.TakeWhile(row => row.Value.At < to))
        {
            yield return row.Value;
        }
    }

    public async Task SyncAsync()
    {
        await _writing.WaitAsync();
        try
        {
            foreach (var pending in Changed())
            {
                await WriteAsync(pending);
            }
        }
        finally
        {
            _writing.Release();
        }
    }

    public Task FlushAsync() => SyncAsync();

    public void Dispose() => _writing.Dispose();

    private (Totals Totals, PendingRow PendingRow) AddCell(DateTimeOffset at, UsageKey of)
    {
        var hasRoom = _rows is [.., var last] && last.Row.At == at && last.Cells.Count < CellsPerRow;
        if (!hasRoom)
        {
            _rows.Add(new(_rowCount++, at));
        }

        var cell = (Totals: new Totals(), PendingRow: _rows[^1]);
        cell.PendingRow.Cells.Add(new(of, cell.Totals));
        _cells[(at, of)] = cell;
        return cell;
    }

    private List<PendingRow> Changed()
    {
        var finishedBefore = time.GetUtcNow() - Period - TimeSpan.FromSeconds(30);
        lock (_cells)
        {
            foreach (var pending in _rows.FindAll(pending => !pending.IsChanged && pending.Row.At < finishedBefore))
            {
                pending.Cells.ForEach(cell => _cells.Remove((pending.Row.At, cell.Of)));
                _rows.Remove(pending);
            }

            return _rows.FindAll(pending => pending.IsChanged);
        }
    }

    private async Task WriteAsync(PendingRow pending)
    {
        JsonElement row;
        lock (_cells)
        {
            row = RouterJson.Element(pending.Row);
            pending.IsChanged = false;
        }

        try
        {
            var key = new StateKey(StateTable.Usage, Partition, $"{RowKeys.OldestFirst(pending.Row.At)}-{ids.Instance}-{pending.Number}");
            await store.WriteAsync(key, row, pending.Row.At.AddDays(RetentionDays));
        }
        catch (StorageUnavailableException)
        {
            pending.IsChanged = true;
            throw;
        }
    }

    private sealed class PendingRow(int number, DateTimeOffset at)
    {
        public int Number => number;

        public List<UsageCell> Cells { get; } = [];

        public UsageRow Row => field ??= new(at, Cells);

        public bool IsChanged { get; set; }
    }
}
