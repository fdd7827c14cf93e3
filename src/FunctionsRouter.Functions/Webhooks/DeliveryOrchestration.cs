using FunctionsRouter.Core.Webhooks;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask;

namespace FunctionsRouter.Functions.Webhooks;

/// <summary>Tries a delivery until it has ended. This is replayed: to change the order of activities and timers, add a version.</summary>
internal static class DeliveryOrchestration
{
    public const string Version = "1";

    // For faults of the router's own. Those of the receiver are results.
    private static readonly TaskOptions Retried = TaskOptions.FromRetryPolicy(
        new(
            maxNumberOfAttempts: 100,
            firstRetryInterval: TimeSpan.FromSeconds(1),
            backoffCoefficient: 2,
            maxRetryInterval: TimeSpan.FromMinutes(15)
        )
    );

    [Function(nameof(DeliverWebhook))]
    public static async Task DeliverWebhook([OrchestrationTrigger] TaskOrchestrationContext context)
    {
        // As for runs, GetInput<Delivery> would read with other JSON options under the Functions host.
        var step = new DeliveryStep(context.GetInput<JsonElement>().Deserialize<Delivery>(RouterJson.Options)!);
        Task<DeliveryStep> TakeTurnAsync() => context.CallActivityAsync<DeliveryStep>(nameof(WebhookActivities.SendWebhook), step, Retried);

        // The activity bounds the turns, and so the history.
        while ((step = await TakeTurnAsync()).PauseMs is { } pause)
        {
            await context.CreateTimer(TimeSpan.FromMilliseconds(pause), CancellationToken.None);
        }
    }
}
