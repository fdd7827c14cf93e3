using System.Diagnostics;
using System.Security.Cryptography;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Privacy;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.State;
using FunctionsRouter.Functions.Http;
using FunctionsRouter.Functions.Runs.Orchestration;
using FunctionsRouter.Functions.Webhooks;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Runs;

/// <summary>Starts, stops and removes runs.</summary>
internal sealed class RunService(
    RunRegistry registry,
    RunWorkspace workspace,
    RunReader reader,
    RunEndings endings,
    LiveConfig config,
    TimeProvider time
)
{
    public const string IdempotencyHeader = "Idempotency-Key";

    public static readonly RouterError NoOwnKey = RouterError.Invalid(
        "A run cannot take your own provider key, because it would have to store it.",
        Credentials.ProviderKeyHeader
    );

    /// <summary>A claim that no orchestration has followed by then belongs to an instance that died.</summary>
    private static readonly TimeSpan ClaimLife = TimeSpan.FromSeconds(30);

    public async Task<bool> WasSubmittedAsync(Call call) => IdempotentId(call) is { } id && await registry.FindAsync(id) is not null;

    public async Task<Result<Response>> SubmitAsync(Call call, DurableTaskClient durable, RunSubmission submission) =>
        (await StartOnceAsync(call, durable, submission)).Then(run => Accepted(call, run));

    /// <summary>Starts the run, or gives the one that the request's Idempotency-Key has started.</summary>
    public async Task<Result<Run>> StartOnceAsync(Call call, DurableTaskClient durable, RunSubmission submission, bool isResponse = false)
    {
        var id = IdempotentId(call) ?? $"run_{RandomNumberGenerator.GetHexString(32, lowercase: true)}";
        Stored<RunRecord>? known = null;
        while (true)
        {
            var now = time.GetUtcNow();
            var claim = new RunRecord(
                id,
                call.Caller.KeyId,
                submission.Fields.Kind,
                submission.BodyDigest,
                submission.Items.Count,
                known?.Value.CreatedAt ?? now,
                now
            )
            {
                StoreId = $"{id}-{RandomNumberGenerator.GetHexString(8, lowercase: true)}",
                User = call.Caller.User,
                IsResponse = isResponse,
            };
            if ((known is null || now - known.Value.ClaimedAt > ClaimLife) && await registry.TryClaimAsync(claim, known))
            {
                await StartAsync(call, durable, claim, submission);
                return RunReader.Queued(claim);
            }

            known = await registry.FindAsync(id);
            if (known is not null && known.Value.BodyDigest != submission.BodyDigest)
            {
                return new RouterError(
                    ErrorCode.IdempotencyConflict,
                    "This Idempotency-Key was used with another body. Send the same body, or a new key."
                );
            }

            // Another instance holds the claim. A 202 says that the run will finish, so it is sent only once that instance has started it.
            if (known is not null && await durable.FindAsync(id) is not null)
            {
                return await reader.ReadAsync(durable, known.Value);
            }

            await Task.Delay(TimeSpan.FromMilliseconds(100), time, call.Aborted);
        }
    }

    public async Task<Result<RunRecord>> CancelAsync(DurableTaskClient durable, RunRecord record)
    {
        var instance = await durable.FindAsync(record.Id);
        if (instance is { IsCompleted: true, RuntimeStatus: not OrchestrationRuntimeStatus.Terminated } && record.CancelledAt is null)
        {
            return new RouterError(ErrorCode.Conflict, "The run has finished, so there is nothing to cancel.");
        }

        if (record.CancelledAt is null)
        {
            await endings.AnnounceAsync(record, RunStatus.Cancelled, durable);
        }

        if (instance is { IsCompleted: false })
        {
            await durable.StopAsync(record.Id);
        }

        // Durable stops an orchestration some time later, and never an activity. Those look for this mark before each call.
        var cancelled = await registry.MarkCancelledAsync(record, time.GetUtcNow());
        await Task.Delay(RunState.CancellationDelay, time);
        return cancelled;
    }

    public async Task DeleteAsync(DurableTaskClient durable, RunRecord record)
    {
        if (await durable.FindAsync(record.Id) is { } instance)
        {
            if (!instance.IsCompleted)
            {
                await CancelAsync(durable, record);
                await DurableCalls.Bounded(token => durable.WaitForInstanceCompletionAsync(record.Id, token));
            }

            await DurableCalls.Bounded(token => durable.PurgeInstanceAsync(record.Id, token));
        }

        await registry.DeleteAsync(record);
    }

    /// <summary>Deletes the runs that ended before the retention period.</summary>
    public async Task PurgeAsync(DurableTaskClient durable, CancellationToken cancellation)
    {
        var cutoff = time.GetUtcNow().AddDays(-config.Current.Settings.Runs.RetentionDays);
        var older = registry.ListAsync(Caller.Admin, RowKeys.NewestFirst(cutoff), pageSize: 100);
        await foreach (var listed in older.WithCancellation(cancellation))
        {
            if (await registry.FindAsync(listed.Value) is not { Value: var record })
            {
                continue;
            }

            var instance = await durable.FindAsync(record.Id);
            if (instance is null || instance.IsCompleted && instance.LastUpdatedAt < cutoff)
            {
                await DeleteAsync(durable, record);
            }
        }
    }

    private async Task StartAsync(Call call, DurableTaskClient durable, RunRecord record, RunSubmission submission)
    {
        var settings = call.Config.Settings;
        var caller = call.Caller;
        var fields = submission.Fields;
        Activity.Current.AddCaller(call.Context);

        // The purge deletes a run whole. The expiry is for what an activity writes after that.
        var expires = record.ClaimedAt.AddDays(2 * settings.Runs.RetentionDays + 30);
        var run = new RunIdentity(record.Id, caller.KeyId, caller.IsToken, caller.TokenModels, expires, Activity.Current?.Id)
        {
            Version = RunOrchestration.CurrentVersion,
            StoreId = record.StoreId,
            User = record.User,
            Options = submission.Options,
            Session = call.Context.Session,
            SessionName = call.Context.SessionName,
            Headers = ProviderHeaders.Of(call),
        };
        var job = new RunJob(run, fields.Kind, settings.Retry, settings.Runs, settings.Failover.MaxReasks)
        {
            Earlier = call.Context.Attempts,
            Progress = fields.Kind == RunKind.Batch ? new(record.Items) : null,
            Concurrency = fields.Concurrency,
            AnnouncesEnd = settings.Webhooks.Values.Any(webhook => webhook.Wants(EventTypes.RunEnded)),
            Agent = fields.Kind == RunKind.Agent ? fields.Agent ?? new() : null,
        };
        await workspace.StoreAsync(run, submission);
        if (submission.Options.MaxCostUsd is not null && call.Context.CostUsd is > 0 and { } spent)
        {
            await workspace.StoreOf(run).UpdateCostsAsync(RunJob.Main, ledger => ledger with { Spent = spent });
        }
        foreach (var (index, attempt) in job.Earlier.Index())
        {
            var detail = $"Before it became a run: {attempt.Describe()}";
            await workspace.StoreOf(run).NoteAsync($"earlier/{index:d3}", new(record.CreatedAt, "attempt_failed", attempt.Model, detail));
        }

        var options = new StartOrchestrationOptions(record.Id) { Version = $"{run.Version}" };
        await DurableCalls.Bounded(token =>
            durable.ScheduleNewOrchestrationInstanceAsync(nameof(RunOrchestration.Orchestrate), job, options, token)
        );
    }

    private static string? IdempotentId(Call call) =>
        call.Header(IdempotencyHeader) is { Length: > 0 } key ? $"run_{Digest.Of($"{call.Caller.Subject}\n{key}")}" : null;

    private static Result<Response> Accepted(Call call, Run run)
    {
        call.Response.Headers.Location = $"/v1/runs/{run.Id}";
        call.Response.Headers.RetryAfter = "1";
        return Response.Json(run, 202);
    }
}
