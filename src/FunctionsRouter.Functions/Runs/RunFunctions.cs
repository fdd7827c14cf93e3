using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.State;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Runs;

/// <summary>Our own routes over Durable's client. Its management URLs are never handed out, since their key controls every run.</summary>
internal sealed class RunFunctions(
    Api api,
    RunService runs,
    RunReader reader,
    RunRegistry registry,
    Limiter limiter,
    IStateStore store,
    IBlobStore blobs,
    TimeProvider time
)
{
    [Function(nameof(SubmitRun))]
    [Describe(
        "Starts a run: one request, a batch or an agent.",
        Body = typeof(RunBody),
        Returns = typeof(Run),
        Status = 202,
        Headers = [RunService.IdempotencyHeader]
    )]
    public Task SubmitRun(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/runs")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) =>
        api.Keyed(
            http,
            async call =>
            {
                if (call.Context.ProviderKeys is not null)
                {
                    return RouterError.Invalid(
                        "A run cannot take your own provider key, because it would have to store it.",
                        Credentials.ProviderKeyHeader
                    );
                }

                if (
                    !(await call.JsonAsync())
                        .Then(body => RunSubmission.Read(body, call.Caller, call.Config))
                        .TryGet(out var submission, out var error)
                )
                {
                    return error;
                }

                return await limiter.CountRequestAsync(call.Caller, call.Aborted) is { } refusal
                    ? refusal.AsKeyError(time.GetUtcNow())
                    : await runs.SubmitAsync(call, durable, submission);
            }
        );

    [Function(nameof(ListRuns))]
    [Describe(
        "This key's runs, newest first, without their results and history. The admin sees all.",
        Returns = typeof(Listing<Run>),
        Query = ["limit", "cursor"]
    )]
    public Task ListRuns(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/runs")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) =>
        api.Keyed(
            http,
            async call =>
                call.Caller.IsToken
                    ? new RouterError(
                        ErrorCode.Forbidden,
                        "A token cannot list runs, since the users of one key would see each other's. Keep a run's id."
                    )
                : call.Number("limit", 20, 1, 100).TryGet(out var limit, out var error)
                    ? Response.Json(await reader.ListAsync(durable, call.Caller, call.Query("cursor"), limit))
                : error
        );

    [Function(nameof(GetRun))]
    [Describe("One run, with its history and result.", Returns = typeof(Run), Headers = ["If-None-Match"])]
    public Task GetRun(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/runs/{id}")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) =>
        WithRun(
            http,
            async (call, record) => Response.Json(await reader.ReadAsync(durable, record)).Then<Response>(response => call.Tagged(response))
        );

    [Function(nameof(GetRunResults))]
    [Describe("A batch's items in their order, a page at a time.", Returns = typeof(Listing<BatchItem>), Query = ["limit", "cursor"])]
    public Task GetRunResults([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/runs/{id}/results")] HttpRequest http) =>
        WithRun(
            http,
            async (call, record) =>
                record.Kind != RunKind.Batch
                    ? RouterError.Invalid("Only a batch has paged results. This run's result is in the run itself.")
                : call.Number("limit", 100, 1, 1000).TryGet(out var limit, out var error)
                && call.Number("cursor", 0, 0, record.Items).TryGet(out var first, out error)
                    ? Response.Json(await reader.ItemsAsync(record, first, limit))
                : error
        );

    [Function(nameof(CancelRun))]
    [Describe("Stops a run. A call in flight may still finish, and is paid for.", Returns = typeof(Run))]
    public Task CancelRun(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/runs/{id}/cancel")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) =>
        WithRun(
            http,
            async (_, record) =>
                (await runs.CancelAsync(durable, record)).TryGet(out var cancelled, out var error)
                    ? Response.Json(await reader.ReadAsync(durable, cancelled))
                    : error
        );

    [Function(nameof(DeleteRun))]
    [Describe("Stops a run if need be, and deletes all that it stored.", Status = 204)]
    public Task DeleteRun(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "v1/runs/{id}")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) =>
        WithRun(
            http,
            async (_, record) =>
            {
                await runs.DeleteAsync(durable, record);
                return Response.NoContent;
            }
        );

    [Function(nameof(Purge))]
    public async Task Purge(
        [TimerTrigger("0 17 * * * *", UseMonitor = false)] TimerInfo timer,
        [DurableClient] DurableTaskClient durable,
        CancellationToken cancellation
    )
    {
        await runs.PurgeAsync(durable, cancellation);
        await blobs.PurgeAsync(cancellation);
        await store.PurgeAsync(cancellation);
    }

    private Task WithRun(HttpRequest http, Func<Call, RunRecord, Task<Result<Response>>> handler) =>
        api.Keyed(
            http,
            async call =>
                await registry.FindAsync(call.Route("id")) is { Value: var record } && call.Caller.MaySee(record.KeyId)
                    ? await handler(call, record)
                    : RouterError.NotFound("This key has no run with that id. It may have been deleted, or have passed its retention.")
        );
}
