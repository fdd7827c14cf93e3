using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.State;
using FunctionsRouter.Core.Steps;

namespace FunctionsRouter.Core.Runs;

/// <summary>What one run stores outside its orchestration: requests, results and history. Large values go to blobs.</summary>
internal sealed class RunStore(string id, DateTimeOffset expires, IStateStore store, IBlobStore blobs) : IStepStore
{
    private const int MaxEvents = 1000;
    private const int MaxDetailLength = 2000;

    private string Events => $"{id}:history";

    public async Task<T?> ReadAsync<T>(string name)
    {
        if (await store.ReadAsync<Payload>(new(StateTable.Runs, id, name)) is not { } row)
        {
            return default;
        }

        var json = await blobs.UnpackAsync(row.Value);
        return json.Exists() ? json.Deserialize<T>(RouterJson.Options) : default;
    }

    public async Task WriteAsync<T>(string name, T value)
    {
        var payload = await blobs.PackAsync($"runs/{id}/{name}", RouterJson.Element(value), expires);
        await store.WriteAsync(new(StateTable.Runs, id, name), payload, expires);
    }

    public async Task<CostLedger> UpdateCostsAsync(string request, Func<CostLedger, CostLedger> change) =>
        (
            await store.UpdateAsync<CostLedger>(
                new(StateTable.Runs, id, $"costs/{request}"),
                ledger => change(ledger ?? CostLedger.Empty),
                expires
            )
        )!;

    /// <summary>An activity that repeats uses the same <paramref name="name"/>, so its event is recorded once.</summary>
    public Task NoteAsync(string name, RunEvent what)
    {
        var shortened = what with { Detail = Spelling.Shorten(what.Detail, MaxDetailLength) };
        return store.WriteAsync(new(StateTable.Runs, Events, name), shortened, expires);
    }

    public async Task<List<RunEvent>> HistoryAsync() =>
        await store
            .ListAsync<RunEvent>(StateTable.Runs, Events)
            .Take(MaxEvents)
            .Select(row => row.Value)
            .OrderBy(what => what.At)
            .ToListAsync();

    public Task DeleteAsync() =>
        Task.WhenAll(
            store.DeletePartitionAsync(StateTable.Runs, id),
            store.DeletePartitionAsync(StateTable.Runs, Events),
            blobs.DeletePrefixAsync(BlobArea.Payloads, $"runs/{id}/")
        );
}
