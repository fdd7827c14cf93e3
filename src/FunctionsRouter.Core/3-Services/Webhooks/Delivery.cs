using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Webhooks;

/// <summary>One event on its way to one webhook. Durable keeps it, so it holds the webhook's name, and neither address nor secret.</summary>
/// <param name="Id">The `webhook-id`, and the id of its orchestration.</param>
/// <param name="ConfigVersion">Of the configuration in which the webhook was found.</param>
internal sealed record Delivery(
    string Id,
    string Webhook,
    string Type,
    string Body,
    DateTimeOffset CreatedAt,
    DateTimeOffset RepeatsUntil,
    long ConfigVersion
)
{
    /// <summary>For `run.ended`, which is announced just before the end and sent after it.</summary>
    public RunReference? Run { get; init; }

    public static IEnumerable<Delivery> Of(WebhookEvent what, ActiveConfig config) =>
        from entry in config.Settings.Webhooks
        where entry.Value.Wants(what.Type)
        let id = $"msg_{Digest.Of($"{entry.Key}\n{what.Type}\n{what.Identity}")}"
        select new Delivery(id, entry.Key, what.Type, what.Body(), what.At, what.RepeatsUntil, config.Version);
}

/// <param name="StoreId">Tells the run from a later one that has taken its id.</param>
internal sealed record RunReference(string Id, string? StoreId);
