using FunctionsRouter.Core.State;
using FunctionsRouter.Functions.Webhooks;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Runs;

/// <summary>Deletes runs, deliveries, blobs and rows that have passed their retention.</summary>
internal sealed class PurgeFunctions(RunService runs, WebhookOutbox webhooks, IStateStore store, IBlobStore blobs, FirstLoad firstLoad)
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
        await webhooks.SweepAsync(durable, cancellation);
        await webhooks.PurgeAsync(durable, cancellation);
        await blobs.PurgeAsync(cancellation);
        await store.PurgeAsync(cancellation);
    }
}
