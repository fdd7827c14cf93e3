using FunctionsRouter.Core.Runs;
using FunctionsRouter.Functions.Runs;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Webhooks;

internal sealed record RunEnd(RunIdentity Run, RunStatus Status);

/// <summary>The names, inputs and outputs here are stored with runs and deliveries in flight.</summary>
internal sealed class WebhookActivities(DeliveryAttempts attempts, RunEndings endings, RunRegistry registry)
{
    [Function(nameof(AnnounceRunEnd))]
    public async Task AnnounceRunEnd([ActivityTrigger] RunEnd end, [DurableClient] DurableTaskClient durable)
    {
        // The deletion of a run has announced its end.
        if (await registry.FindAsync(end.Run) is { } record)
        {
            await endings.AnnounceAsync(record, end.Status, durable);
        }
    }

    [Function(nameof(SendWebhook))]
    public Task<DeliveryStep> SendWebhook([ActivityTrigger] DeliveryStep step, [DurableClient] DurableTaskClient durable) =>
        attempts.TakeAsync(step, durable);
}
