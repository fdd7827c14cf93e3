using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.State;
using FunctionsRouter.Core.Webhooks;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Webhooks;

/// <summary>Moves the events that this instance has noticed to the outbox, in the background.</summary>
internal sealed class WebhookDispatcher(WebhookQueue queue, WebhookOutbox outbox, LiveConfig config) : ISyncedState
{
    private volatile DurableTaskClient? _durable;

    public TimeSpan SyncEvery => TimeSpan.FromMilliseconds(500);

    /// <summary>
    /// The Functions host gives Durable's client only to functions, and binding it to every route would slow requests.
    /// It outlives a function's call, so the background keeps it. Until it has one, events wait in the outbox for the timer.
    /// </summary>
    public void Use(DurableTaskClient durable) => _durable = durable;

    /// <summary>For a timer.</summary>
    public async Task SweepAsync(DurableTaskClient durable, CancellationToken cancellation)
    {
        Use(durable);
        if ((await config.LoadedAsync()).Settings.Webhooks.Count > 0)
        {
            await outbox.SweepAsync(durable, cancellation);
        }
    }

    public Task SyncAsync() => queue.IsEmpty ? Task.CompletedTask : queue.DrainAsync(delivery => outbox.AddAsync(delivery, _durable));

    // Durable has stopped by now.
    public Task FlushAsync() => queue.DrainAsync(delivery => outbox.AddAsync(delivery, durable: null));
}
