using System.Collections.Concurrent;
using FunctionsRouter.Core.Configuration;
using Microsoft.Extensions.Logging;

namespace FunctionsRouter.Core.Webhooks;

/// <summary>Events that this instance has noticed and not yet stored. Raising one is a matter of memory, so a request may do it.</summary>
internal sealed partial class WebhookQueue(LiveConfig config, ILogger<WebhookQueue> logger)
{
    private const int Capacity = 10_000;

    private readonly ConcurrentQueue<Delivery> _waiting = new();

    // Only saves storage calls. The outbox is what keeps an event from going out twice.
    private readonly ConcurrentDictionary<string, bool> _raised = new();

    public bool IsEmpty => _waiting.IsEmpty;

    public bool Wants(string type) => config.Current.Settings.Webhooks is { Count: > 0 } webhooks && AnyWants(webhooks, type);

    public void Raise(WebhookEvent what)
    {
        foreach (var delivery in Delivery.Of(what, config.Current).Where(delivery => _raised.TryAdd(delivery.Id, true)))
        {
            if (_raised.Count > Capacity)
            {
                _raised.Clear();
            }

            if (_waiting.Count < Capacity)
            {
                _waiting.Enqueue(delivery);
            }
            else
            {
                LogDropped(delivery.Type, delivery.Webhook);
            }
        }
    }

    /// <summary>Hands on what is waiting. A delivery stays here until <paramref name="store"/> has taken it. One caller at a time.</summary>
    public async Task DrainAsync(Func<Delivery, Task> store)
    {
        while (_waiting.Take(8).ToList() is [_, ..] next)
        {
            await Task.WhenAll(next.Select(store));
            next.ForEach(stored => _waiting.TryDequeue(out _));
        }
    }

    private static bool AnyWants(IReadOnlyDictionary<string, WebhookConfig> webhooks, string type) =>
        webhooks.Values.Any(webhook => webhook.Wants(type));

    [LoggerMessage(70, LogLevel.Error, "Too many events are waiting for storage, so {Type} is not sent to the webhook {Webhook}")]
    private partial void LogDropped(string type, string webhook);
}
