using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Responses;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.Webhooks;
using FunctionsRouter.Functions.Runs;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Webhooks;

/// <summary>
/// The event `run.ended`. It is announced before the end, so that no crash falls between the two, and sent after it,
/// so that the receiver finds the run as the event describes it, also when a cancellation and an answer cross.
/// </summary>
internal sealed class RunEndings(WebhookOutbox outbox, RunRegistry registry, RunReader reader, LiveConfig config, TimeProvider time)
{
    private const int Looks = 5;
    private static readonly TimeSpan BetweenLooks = TimeSpan.FromMilliseconds(100);

    /// <param name="expected">What the event says if the run is deleted before it can be read.</param>
    public async Task AnnounceAsync(RunRecord record, RunStatus expected, DurableTaskClient durable)
    {
        var ending = EventOf(record, RunReader.Queued(record) with { Status = expected, Progress = null }, time.GetUtcNow());
        var deliveries = Delivery.Of(ending, await config.LoadedAsync());
        await Task.WhenAll(deliveries.Select(delivery => outbox.AddAsync(delivery with { Run = new(record.Id, record.StoreId) }, durable)));
    }

    /// <summary>The delivery with its final body, or null while its run goes on.</summary>
    public async Task<Delivery?> OnceEndedAsync(Delivery delivery, DurableTaskClient durable)
    {
        if (delivery.Run is not { } awaited)
        {
            return delivery;
        }

        for (var looks = 0; looks < Looks; looks++)
        {
            if (await registry.FindAsync(awaited.Id) is not { Value: var record } || record.StoreId != awaited.StoreId)
            {
                return delivery with { Run = null };
            }

            if (await reader.ReadAsync(durable, record) is { Status: >= RunStatus.Completed } run)
            {
                return delivery with { Run = null, Body = EventOf(record, run, run.History[^1].At).Body() };
            }

            await Task.Delay(BetweenLooks, time);
        }

        return null;
    }

    // An error's message is left out, since providers quote the prompt.
    private static WebhookEvent EventOf(RunRecord record, Run run, DateTimeOffset at)
    {
        var data = new
        {
            record.Id,
            record.Kind,
            run.Status,
            Key = record.KeyId,
            User = record.User?.Id,
            ResponseId = record.IsResponse ? ResponseId.OfRun(record.Id).ToString() : null,
            record.CreatedAt,
            ErrorCode = run.Error?["code"]?.ToString(),
            CostUsd = run.Result?.Get("cost_usd") is { ValueKind: JsonValueKind.Number } cost ? cost.GetDecimal() : run.Progress?.CostUsd,
            run.Progress,
        };
        return new(EventTypes.RunEnded, record.StoreId ?? record.Id, at, data);
    }
}
