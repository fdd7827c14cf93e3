using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Accounting;

/// <param name="Sampled">Under load, some requests of this stretch of time were left out of the list. The totals still hold them.</param>
internal sealed record RequestPage(IReadOnlyList<RequestRecord> Data, string? NextCursor, bool Sampled, long LeftOut);

/// <summary>Recent decisions, written in one row a second. Failures and fallbacks have room of their own, so successes cannot crowd them out.</summary>
internal sealed class RequestLog(IStateStore store, RequestIds ids, LiveConfig config, TimeProvider time) : ISyncedState
{
    private const string Partition = "log";
    private const int MaxOfEachKind = 100;
    private const int MaxRowsRead = 500;

    private readonly Lock _gate = new();
    private List<RequestRecord> _pending = [];
    private (int Plain, int Notable, long LeftOut) _counts;

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(1);

    /// <summary>Whether the next record should be made at all.</summary>
    public bool TryReserve(bool isNotable)
    {
        lock (_gate)
        {
            ref var count = ref isNotable ? ref _counts.Notable : ref _counts.Plain;
            if (count >= MaxOfEachKind)
            {
                _counts.LeftOut++;
                return false;
            }

            count++;
            return true;
        }
    }

    public void Add(RequestRecord record)
    {
        lock (_gate)
        {
            _pending.Add(record);
        }
    }

    /// <summary>Newest first. The cursor is a row and a position in it.</summary>
    public async Task<RequestPage> ReadAsync(string? cursor, int limit, Func<RequestRecord, bool> filter)
    {
        await SyncAsync();
        var (from, skip) = ReadCursor(cursor);
        var records = new List<RequestRecord>();
        var leftOut = 0L;
        var rows = 0;
        await foreach (var batch in store.ListAsync<Batch>(StateTable.Requests, Partition, from, pageSize: 25))
        {
            leftOut += batch.Value.LeftOut;
            foreach (var (index, record) in batch.Value.Records.Index().Skip(batch.Row == from ? skip : 0))
            {
                if (records.Count == limit || rows >= MaxRowsRead)
                {
                    return new(records, $"{batch.Row}.{index}", leftOut > 0, leftOut);
                }

                if (filter(record))
                {
                    records.Add(record);
                }
            }

            rows++;
        }

        return new(records, null, leftOut > 0, leftOut);
    }

    public async Task SyncAsync()
    {
        List<RequestRecord> records;
        long leftOut;
        lock (_gate)
        {
            records = _pending;
            leftOut = _counts.LeftOut;
            _pending = [];
            _counts = default;
        }

        records.Reverse();
        try
        {
            await WriteAsync([.. records], leftOut);
        }
        catch (StorageUnavailableException)
        {
            lock (_gate)
            {
                _counts.LeftOut += leftOut + records.Count;
            }

            throw;
        }
    }

    public Task FlushAsync() => SyncAsync();

    private static (string? Row, int Position) ReadCursor(string? cursor) =>
        cursor?.Split('.') is [var row, var place] && int.TryParse(place, out var position) ? (row, position) : (null, 0);

    private async Task WriteAsync(RequestRecord[] records, long leftOut)
    {
        var batch = RouterJson.Element(new Batch(records, leftOut));
        if (batch.Raw().Length > IStateStore.MaxValueLength && records.Length > 1)
        {
            await WriteAsync(records[(records.Length / 2)..], leftOut);
            await WriteAsync(records[..(records.Length / 2)], 0);
        }
        else if (records.Length > 0 || leftOut > 0)
        {
            var now = time.GetUtcNow();
            var key = new StateKey(StateTable.Requests, Partition, $"{RowKeys.NewestFirst(now)}-{ids.Next()}");
            await store.WriteAsync(key, batch, now.AddDays(config.Current.Settings.Accounting.RequestRetentionDays));
        }
    }

    private sealed record Batch(IReadOnlyList<RequestRecord> Records, long LeftOut);
}
