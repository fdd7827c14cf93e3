using FunctionsRouter.Core.Webhooks;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Webhooks;

/// <summary>Takes one turn of a delivery, and says when the next is due.</summary>
internal sealed class DeliveryAttempts(WebhookSender sender, FailedDeliveries failures, RunEndings runs, Random random)
{
    // They add up to over a week.
    private const int MaxPostponements = 250;

    private static readonly SendResult NeverSent = new("It found no turn to be sent in a week.") { IsFinal = true };

    public async Task<DeliveryStep> TakeAsync(DeliveryStep step, DurableTaskClient durable)
    {
        var ready = await runs.OnceEndedAsync(step.Delivery, durable);
        var result = ready is null ? null : await sender.SendAsync(ready);
        step = step with { Delivery = ready ?? step.Delivery };
        if (result is null && step.Postponements < MaxPostponements)
        {
            var wait = TimeSpan.FromSeconds(Math.Min(Math.Pow(1.3, step.Postponements), TimeSpan.SecondsPerHour));
            return step with { Postponements = step.Postponements + 1, PauseMs = Spread(wait).TotalMilliseconds };
        }

        result ??= NeverSent;
        var attempts = step.Attempts + 1;
        TimeSpan? pause =
            result is { Error: not null, IsFinal: false } && Backoff.After(attempts, result.RetryAfter) is { } due ? Spread(due) : null;
        await failures.RecordAsync(step.Delivery, attempts, result, pause);
        return step with { Attempts = attempts, PauseMs = pause?.TotalMilliseconds };
    }

    // Events that failed together should not all come back together.
    private TimeSpan Spread(TimeSpan pause) => pause * (1 + random.NextDouble() / 10);
}
