using System.Text.Json.Serialization;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.Steps;
using FunctionsRouter.Functions.Http;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Runs;

internal enum RunStatus
{
    Queued,
    Running,
    Waiting,
    Completed,
    Failed,
    Cancelled,
}

internal sealed record Run(string Id, RunKind Kind, RunStatus Status, DateTimeOffset CreatedAt, IReadOnlyList<RunEvent> History)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public JsonElement? Result { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public JsonObject? Error { get; init; }

    public BatchProgress? Progress { get; init; }

    public DateTimeOffset? WaitingUntil { get; init; }
}

/// <param name="Status">`queued` until the item has an outcome, and `cancelled` if the batch ended before that.</param>
internal sealed record BatchItem(int Index, RunStatus Status, JsonElement? Result, JsonElement? Error);

/// <summary>Puts a run together from Durable's state and the run's store.</summary>
internal sealed class RunReader(RunRegistry registry, TimeProvider time)
{
    private const int ReadsAtOnce = 20;
    private const int MaxPageBytes = 8 << 20;

    public static Run Queued(RunRecord record) =>
        new(record.Id, record.Kind, RunStatus.Queued, record.CreatedAt, [new(record.CreatedAt, "queued", null, "The run was accepted.")])
        {
            Progress = record.Kind == RunKind.Batch ? new(record.Items) : null,
        };

    public async Task<Run> ReadAsync(DurableTaskClient durable, RunRecord record)
    {
        var instance = await durable.FindAsync(record.Id);
        var stepStore = registry.StoreOf(record);
        var run = Summarize(record, instance);
        var history = run.History.Concat(await stepStore.HistoryAsync()).ToList();
        if (run.Status < RunStatus.Completed)
        {
            // An activity can be at work before Durable has written that the run began.
            var hasBegun = run.Status == RunStatus.Queued && history.Exists(what => what.At > record.CreatedAt);
            return run with { History = history, Status = hasBegun ? RunStatus.Running : run.Status };
        }

        var result = await ResultOfAsync(run, stepStore);
        var endedAt = new[] { record.CancelledAt ?? instance!.LastUpdatedAt, history[^1].At }.Max();
        return run with
        {
            Result = result.Exists() ? result : null,
            History = [.. history, new(endedAt, RouterJson.Name(run.Status), null, Ending(run, result))],
        };
    }

    public async Task<Listing<Run>> ListAsync(DurableTaskClient durable, Caller caller, string? cursor, int limit)
    {
        var listed = await registry.ListAsync(caller, cursor, limit + 1).Take(limit + 1).ToListAsync();
        var runs = await Task.WhenAll(listed.Take(limit).Select(row => BriefAsync(durable, row.Value)));
        return new([.. runs.OfType<Run>()], listed.ElementAtOrDefault(limit)?.Row);
    }

    /// <summary>A page ends early if its answers are very long.</summary>
    public async Task<Listing<BatchItem>> ItemsAsync(DurableTaskClient durable, RunRecord record, int first, int limit)
    {
        var hasEnded = Summarize(record, await durable.FindAsync(record.Id)).Status >= RunStatus.Completed;
        var stepStore = registry.StoreOf(record);
        var items = new List<BatchItem>();
        var bytes = 0;
        foreach (var indexes in Enumerable.Range(first, Math.Min(limit, record.Items - first)).Chunk(ReadsAtOnce))
        {
            var results = await Task.WhenAll(indexes.Select(index => stepStore.ResultOfAsync(RunJob.Item(index))));
            items.AddRange(indexes.Zip(results, (index, stored) => ToItem(index, stored, hasEnded)));
            bytes += results.Sum(stored => stored.Raw().Length);
            if (bytes >= MaxPageBytes)
            {
                break;
            }
        }

        return new(items, first + items.Count < record.Items ? $"{first + items.Count}" : null);
    }

    private static BatchItem ToItem(int index, JsonElement stored, bool hasEnded) =>
        stored.Get("error").Exists() ? new(index, RunStatus.Failed, null, stored.Get("error"))
        : stored.Exists() ? new(index, RunStatus.Completed, stored, null)
        : new(index, hasEnded ? RunStatus.Cancelled : RunStatus.Queued, null, null);

    private static async Task<JsonElement> ResultOfAsync(Run run, RunStore stepStore)
    {
        if (run.Status == RunStatus.Cancelled)
        {
            return default;
        }

        if (run.Progress is not { } counts)
        {
            return await stepStore.ResultOfAsync(RunJob.Main);
        }

        var summary = new
        {
            counts.Total,
            counts.Completed,
            counts.Failed,
            counts.CostUsd,
            results_url = $"/v1/runs/{run.Id}/results",
        };
        return RouterJson.Element(summary);
    }

    private static string Ending(Run run, JsonElement result) =>
        run.Status == RunStatus.Cancelled ? "The run was cancelled."
        : run.Error?["message"] is { } message ? message.ToString()
        : result.Get("cost_usd").Number() is { } cost ? $"The run cost ${cost:0.########}."
        : "The run's cost is unknown.";

    private async Task<Run?> BriefAsync(DurableTaskClient durable, string id)
    {
        if (await registry.FindAsync(id) is not { Value: var record })
        {
            return null;
        }

        var run = Summarize(record, await durable.FindAsync(record.Id));
        return run with { History = [] };
    }

    private Run Summarize(RunRecord record, OrchestrationMetadata? instance)
    {
        var run = Queued(record);
        var snapshot = Read<RunStatusSnapshot>(instance?.SerializedCustomStatus);
        var output = instance?.RuntimeStatus switch
        {
            OrchestrationRuntimeStatus.Completed => Read<RunOutput>(instance.SerializedOutput),
            OrchestrationRuntimeStatus.Failed => new(
                new(ErrorCode.InternalError, "The run failed inside the router. Its log has the cause."),
                []
            ),
            _ => null,
        };
        var status =
            record.CancelledAt is not null || instance?.RuntimeStatus == OrchestrationRuntimeStatus.Terminated ? RunStatus.Cancelled
            : output?.Error is not null ? RunStatus.Failed
            : output is not null ? RunStatus.Completed
            : snapshot?.WaitingUntil > time.GetUtcNow() ? RunStatus.Waiting
            : snapshot is null && instance?.RuntimeStatus is null or OrchestrationRuntimeStatus.Pending ? RunStatus.Queued
            : RunStatus.Running;
        return run with
        {
            Status = status,
            Error = status == RunStatus.Failed ? output!.Error!.ToJson(record.Id, output.Attempts) : null,
            Progress = output?.Progress ?? snapshot?.Progress ?? run.Progress,
            WaitingUntil = status == RunStatus.Waiting ? snapshot!.WaitingUntil : null,
        };
    }

    private static T? Read<T>(string? json) =>
        string.IsNullOrEmpty(json) ? default : JsonSerializer.Deserialize<T>(json, RouterJson.Options);
}
