using FunctionsRouter.Core.State;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Runs;

/// <summary>Deletes runs, blobs and rows that have passed their retention.</summary>
internal sealed class PurgeFunctions(RunService runs, IStateStore store, IBlobStore blobs, FirstLoad firstLoad)
{
    [Function(nameof(Purge))]
    public async Task Purge(
        [TimerTrigger("0 17 * * * *", UseMonitor = false)] TimerInfo timer,
        [DurableClient] DurableTaskClient durable,
        CancellationToken cancellation
    )
    {
        await firstLoad.RequireAsync();
        await runs.PurgeAsync(durable, cancellation);
        await blobs.PurgeAsync(cancellation);
        await store.PurgeAsync(cancellation);
    }
}
