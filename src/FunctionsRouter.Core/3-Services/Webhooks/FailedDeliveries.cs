using FunctionsRouter.Core.State;
using Microsoft.Extensions.Logging;

namespace FunctionsRouter.Core.Webhooks;

/// <param name="NextAttemptAt">Absent once the router has given up.</param>
/// <param name="Event">The body that was sent.</param>
internal sealed record FailedDelivery(
    string Id,
    string Webhook,
    int Attempts,
    DateTimeOffset LastAttemptAt,
    DateTimeOffset? NextAttemptAt,
    string Error,
    int? HttpStatus,
    JsonElement Event
);

/// <summary>The deliveries whose latest attempt failed, for the admin.</summary>
internal sealed partial class FailedDeliveries(IStateStore store, TimeProvider time, ILogger<FailedDeliveries> logger)
{
    private const string Partition = "failed";
    private const int RetentionDays = 30;

    /// <param name="pause">Before the next attempt, if there is one.</param>
    public async Task RecordAsync(Delivery delivery, int attempts, SendResult result, TimeSpan? pause)
    {
        var key = new StateKey(StateTable.Webhooks, Partition, $"{RowKeys.NewestFirst(delivery.CreatedAt)}-{delivery.Id}");
        if (result.Error is null)
        {
            await (attempts > 1 ? store.DeleteAsync(key) : Task.CompletedTask);
            return;
        }

        if (pause is null)
        {
            LogGivenUp(delivery.Id, delivery.Type, delivery.Webhook, result.Error);
        }

        var now = time.GetUtcNow();
        var failed = new FailedDelivery(
            delivery.Id,
            delivery.Webhook,
            attempts,
            now,
            now + pause,
            result.Error,
            result.HttpStatus,
            JsonElement.Parse(delivery.Body)
        );
        await store.WriteAsync(key, failed, now.AddDays(RetentionDays));
    }

    /// <summary>Newest first. A row's key serves as a cursor.</summary>
    public ValueTask<List<Stored<FailedDelivery>>> ListAsync(string? from, int count) =>
        store.ListAsync<FailedDelivery>(StateTable.Webhooks, Partition, from, count).Take(count).ToListAsync();

    [LoggerMessage(71, LogLevel.Error, "Gave up on {Id}, a {Type} for the webhook {Webhook}: {Cause}")]
    private partial void LogGivenUp(string id, string type, string webhook, string cause);
}
