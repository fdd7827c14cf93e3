using FunctionsRouter.Core.State;
using FunctionsRouter.Core.Webhooks;
using FunctionsRouter.Functions.Runs;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Webhooks;

/// <summary>
/// Starts one orchestration for each delivery, however many instances notice its event. Durable's own check of an id is not atomic,
/// so a row in the outbox serves as a lock, and as the record from which another instance goes on after a crash.
/// </summary>
internal sealed class WebhookOutbox(IStateStore store, TimeProvider time)
{
    private const string Outbox = "outbox";
    private const string ToPurge = "started";

    /// <summary>Longer than the calls that its holder makes can take.</summary>
    private static readonly TimeSpan ClaimLife = TimeSpan.FromSeconds(55);

    /// <param name="durable">Without it, the delivery waits for <see cref="SweepAsync"/>.</param>
    public async Task AddAsync(Delivery delivery, DurableTaskClient? durable)
    {
        var entry = new Entry(delivery, durable is null ? null : time.GetUtcNow());
        if (await store.TryWriteAsync(KeyOf(delivery), entry, version: null, delivery.RepeatsUntil) is not null && durable is not null)
        {
            await StartAsync(delivery, durable);
        }
    }

    /// <summary>Starts what an instance has stored and could not start.</summary>
    public Task SweepAsync(DurableTaskClient durable, CancellationToken cancellation) =>
        Parallel.ForEachAsync(
            store.ListAsync<Entry>(StateTable.Webhooks, Outbox),
            new ParallelOptions { MaxDegreeOfParallelism = 8, CancellationToken = cancellation },
            async (row, _) =>
            {
                var (delivery, now) = (row.Value.Delivery, time.GetUtcNow());
                var isHeld = now - row.Value.ClaimedAt < ClaimLife;
                if (
                    !isHeld
                    && await store.TryWriteAsync(KeyOf(delivery), new Entry(delivery, now), row.Version, delivery.RepeatsUntil) is not null
                )
                {
                    await StartAsync(delivery, durable);
                }
            }
        );

    /// <summary>Deletes Durable's history of the deliveries that have ended.</summary>
    public Task PurgeAsync(DurableTaskClient durable, CancellationToken cancellation) =>
        Parallel.ForEachAsync(
            store.ListAsync<DateTimeOffset>(StateTable.Webhooks, ToPurge),
            new ParallelOptions { MaxDegreeOfParallelism = 8, CancellationToken = cancellation },
            async (row, _) =>
            {
                var instance = await durable.FindAsync(row.Row);
                if (instance is { IsCompleted: false })
                {
                    return;
                }

                if (instance is not null)
                {
                    await DurableCalls.Bounded(token => durable.PurgeInstanceAsync(row.Row, token));
                }

                await store.DeleteAsync(new(StateTable.Webhooks, ToPurge, row.Row));
            }
        );

    private static StateKey KeyOf(Delivery delivery) => new(StateTable.Webhooks, Outbox, delivery.Id);

    // The mark is written before the lock is given up, so whoever takes the lock next finds it. It outlasts the history.
    private async Task StartAsync(Delivery delivery, DurableTaskClient durable)
    {
        var mark = new StateKey(StateTable.Webhooks, delivery.Id);
        if (await store.ReadAsync<DateTimeOffset>(mark) is null)
        {
            if (await durable.FindAsync(delivery.Id) is null)
            {
                var options = new StartOrchestrationOptions(delivery.Id) { Version = DeliveryOrchestration.Version };
                await DurableCalls.Bounded(token =>
                    durable.ScheduleNewOrchestrationInstanceAsync(nameof(DeliveryOrchestration.DeliverWebhook), delivery, options, token)
                );
            }

            await store.WriteAsync(new(StateTable.Webhooks, ToPurge, delivery.Id), delivery.CreatedAt);
            await store.WriteAsync(mark, delivery.CreatedAt, delivery.RepeatsUntil);
        }

        await store.DeleteAsync(KeyOf(delivery));
    }

    private sealed record Entry(Delivery Delivery, DateTimeOffset? ClaimedAt);
}
