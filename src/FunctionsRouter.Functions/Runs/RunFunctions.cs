using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Runs;

/// <summary>Our own routes over Durable's client. Its management URLs are never handed out, since their key controls every run.</summary>
internal sealed class RunFunctions(Api api, RunService runs, RunReader reader, RunRegistry registry, Limiter limiter)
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
    ) => api.Keyed(http, call => SubmitAsync(call, durable));

    [Function(nameof(ListRuns))]
    [Describe(
        "This key's runs, newest first, without their results and history. A user's token sees that user's, and the admin all.",
        Returns = typeof(Listing<Run>),
        Query = ["limit", "cursor"]
    )]
    public Task ListRuns(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/runs")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => api.Keyed(http, call => ListAsync(call, durable));

    [Function(nameof(GetRun))]
    [Describe("One run, with its history and result.", Returns = typeof(Run), Headers = ["If-None-Match"])]
    public Task GetRun(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/runs/{id}")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => WithRun(http, (call, record) => ReadAsync(call, durable, record));

    [Function(nameof(GetRunResults))]
    [Describe("A batch's items in their order, a page at a time.", Returns = typeof(Listing<BatchItem>), Query = ["limit", "cursor"])]
    public Task GetRunResults(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/runs/{id}/results")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => WithRun(http, (call, record) => ReadResultsAsync(call, durable, record));

    [Function(nameof(CancelRun))]
    [Describe("Stops a run. No call begins after the answer. One in flight may still finish, and is paid for.", Returns = typeof(Run))]
    public Task CancelRun(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/runs/{id}/cancel")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => WithRun(http, (_, record) => CancelAsync(durable, record));

    [Function(nameof(DeleteRun))]
    [Describe("Stops a run if need be, and deletes all that it stored.", Status = 204)]
    public Task DeleteRun(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "v1/runs/{id}")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => WithRun(http, (_, record) => DeleteAsync(durable, record));

    private async Task<Result<Response>> SubmitAsync(Call call, DurableTaskClient durable)
    {
        if (call.Context.ProviderKeys is not null)
        {
            return RunService.NoOwnKey;
        }

        var body = await call.JsonAsync();
        if (
            !body.Then(json => RunSubmission.Read(json, call.Context.Scope, call.Config)).TryGet(out var submission, out var error)
            || (error = call.Context.Identify(submission.Parameters)) is not null
        )
        {
            return error;
        }

        // A repeated submission starts nothing, and a 429 would tell its sender that the run does not exist.
        var refusal = await limiter.CountRequestAsync(call.Context.Scope, call.Aborted);
        return refusal is not null && !await runs.WasSubmittedAsync(call) ? refusal : await runs.SubmitAsync(call, durable, submission);
    }

    private async Task<Result<Response>> ListAsync(Call call, DurableTaskClient durable)
    {
        if (call.Caller is { IsToken: true, SignedIn: null })
        {
            return new RouterError(
                ErrorCode.Forbidden,
                "A token without a user cannot list runs, since the users of one key would see each other's. Mint it with 'user'."
            );
        }

        if (!call.Number("limit", fallback: 20, min: 1, max: 100).TryGet(out var limit, out var error))
        {
            return error;
        }

        return Response.Json(await reader.ListAsync(durable, call.Caller, call.Query("cursor"), limit));
    }

    private async Task<Result<Response>> ReadAsync(Call call, DurableTaskClient durable, RunRecord record)
    {
        var run = await reader.ReadAsync(durable, record);
        return Response.Json(run).Then<Response>(response => call.Tagged(response));
    }

    private async Task<Result<Response>> ReadResultsAsync(Call call, DurableTaskClient durable, RunRecord record)
    {
        if (record.Kind != RunKind.Batch)
        {
            return RouterError.Invalid("Only a batch has paged results. This run's result is in the run itself.");
        }

        if (!call.Number("limit", fallback: 100, min: 1, max: 1000).TryGet(out var limit, out var error))
        {
            return error;
        }

        if (!call.Number("cursor", fallback: 0, min: 0, max: record.Items).TryGet(out var first, out error))
        {
            return error;
        }

        return Response.Json(await reader.ItemsAsync(durable, record, first, limit));
    }

    private async Task<Result<Response>> CancelAsync(DurableTaskClient durable, RunRecord record)
    {
        var result = await runs.CancelAsync(durable, record);
        return result.TryGet(out var cancelled, out var error) ? Response.Json(await reader.ReadAsync(durable, cancelled)) : error;
    }

    private async Task<Result<Response>> DeleteAsync(DurableTaskClient durable, RunRecord record)
    {
        await runs.DeleteAsync(durable, record);
        return Response.NoContent;
    }

    private Task WithRun(HttpRequest http, Func<Call, RunRecord, Task<Result<Response>>> handler) =>
        api.Keyed(
            http,
            async call =>
                await registry.FindAsync(call.Route("id")) is { Value: var record } && call.Caller.MaySee(record.KeyId, record.User)
                    ? await handler(call, record)
                    : RouterError.NotFound("This key has no run with that id. It may have been deleted, or have passed its retention.")
        );
}
