using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Learning;

/// <summary>A request as it was planned, with the tokens that its answer took.</summary>
internal sealed record AnsweredOutline(DateTimeOffset At, RequestOutline Request, long InputTokens, long OutputTokens, long CachedTokens);

/// <summary>Keeps the outlines of the latest requests, over all instances. Each instance deletes its own once it has stored enough newer ones.</summary>
internal sealed class RecentOutlines(IStateStore store, RequestIds ids, LiveConfig config, TimeProvider time) : ISyncedState, IDisposable
{
    public const int Kept = 1000;

    private const string Partition = "outlines";

    /// <summary>What an instance stores in each sync under lasting load. A burst of up to <see cref="Kept"/> is stored whole.</summary>
    private const int SteadyRate = 10;

    private readonly Lock _gate = new();
    private readonly SemaphoreSlim _writing = new(1);
    private readonly Queue<(StateKey Key, int Count)> _written = [];
    private List<AnsweredOutline> _pending = [];
    private int _room = Kept;
    private int _stored;

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(2);

    public void Add(RequestOutline outline, TokenUsage usage)
    {
        if (Volatile.Read(ref _room) == 0)
        {
            return;
        }

        lock (_gate)
        {
            if (_room > 0)
            {
                _room--;
                _pending.Add(new(time.GetUtcNow(), outline, usage.Input, usage.Output, usage.CacheRead));
            }
        }
    }

    /// <summary>Newest first.</summary>
    public async Task<List<AnsweredOutline>> ReadAsync()
    {
        await FlushAsync();
        var rows = store.ListAsync<AnsweredOutline[]>(StateTable.Requests, Partition, pageSize: 250);
        return await rows.SelectMany(row => row.Value).Take(Kept).ToListAsync();
    }

    public Task SyncAsync()
    {
        lock (_gate)
        {
            _room = Math.Min(Kept - _pending.Count, _room + SteadyRate);
        }

        return FlushAsync();
    }

    // They are only a sample, so those that storage does not take are not kept for later.
    public async Task FlushAsync()
    {
        await _writing.WaitAsync();
        try
        {
            List<AnsweredOutline> taken;
            lock (_gate)
            {
                (taken, _pending) = (_pending, []);
            }

            taken.Reverse();
            await (taken.Count == 0 ? Task.CompletedTask : WriteAsync([.. taken]));
            while (_written.TryPeek(out var oldest) && _stored - oldest.Count >= Kept)
            {
                await store.DeleteAsync(oldest.Key);
                _stored -= _written.Dequeue().Count;
            }
        }
        finally
        {
            _writing.Release();
        }
    }

    public void Dispose() => _writing.Dispose();

    private async Task WriteAsync(AnsweredOutline[] outlines)
    {
        var row = RouterJson.Element(outlines);
        if (row.Raw().Length <= IStateStore.MaxValueLength)
        {
            var at = outlines[0].At;
            var key = new StateKey(StateTable.Requests, Partition, $"{RowKeys.NewestFirst(at)}-{ids.Next()}");
            await store.WriteAsync(key, row, at.AddDays(config.Current.Settings.Accounting.RequestRetentionDays));
            _written.Enqueue((key, outlines.Length));
            _stored += outlines.Length;
        }
        else if (outlines.Length > 1)
        {
            await WriteAsync(outlines[(outlines.Length / 2)..]);
            await WriteAsync(outlines[..(outlines.Length / 2)]);
        }
    }
}
