using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Responses;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Functions.Http;
using FunctionsRouter.Functions.Runs;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Responses;

/// <summary>A response as it stands now. Its row says `queued` until it has an outcome.</summary>
internal sealed record CurrentResponse(FoundResponse Stored, JsonElement Json);

/// <summary>A background response is a run. The first reader after the run has ended stores the outcome, which then never changes.</summary>
internal sealed class BackgroundResponses(ResponseStore store, RunService runs, RunReader reader, RunRegistry registry, Limiter limiter)
{
    public async Task<Result<ResponseDocument>> StartAsync(Call call, DurableTaskClient durable, ResponseRequest request)
    {
        if (!request.IsStored)
        {
            var cause = call.Config.Settings.Responses.Store ? "'store' is false" : "this router stores no responses";
            return RouterError.Invalid($"A background response has to be stored, and {cause}.", "background");
        }

        if (request.Compacts)
        {
            return RouterError.Invalid("A compaction cannot run in the background.", "background");
        }

        if (call.Context.ProviderKeys is not null)
        {
            return RunService.NoOwnKey;
        }

        if (
            !RunSubmission.Of(request.Body, request.Chat, call.Context.Scope, call.Config).TryGet(out var submission, out var error)
            || (error = call.Context.Identify(submission.Parameters)) is not null
            || (error = await limiter.CountRequestAsync(call.Context.Scope, call.Aborted)) is not null
                && !await runs.WasSubmittedAsync(call)
            || !(await runs.StartOnceAsync(call, durable, submission, isResponse: true)).TryGet(out var run, out error)
        )
        {
            return error;
        }

        var queued = request.Begin(run.CreatedAt) with { Id = ResponseId.OfRun(run.Id), Status = ResponseStatus.Queued };
        await store.AddAsync(call.Context, request, queued, run.Id);
        return queued;
    }

    /// <summary>Finds any response, in the background or not.</summary>
    public async Task<CurrentResponse?> FindAsync(DurableTaskClient durable, Caller caller, ResponseId id)
    {
        var found = await store.FindAsync(caller, id);
        if (found is { IsPending: true })
        {
            var response = await FromRunAsync(durable, found);
            if (response.Status < ResponseStatus.Completed)
            {
                return new(found, RouterJson.Parse(response.ToBytes()));
            }

            found = await store.SettleAsync(found, response);
        }

        return found is null ? null : new(found, await store.ReadAsync(found));
    }

    /// <summary>Does nothing to a run that has finished.</summary>
    public async Task CancelAsync(DurableTaskClient durable, FoundResponse found)
    {
        if (found.IsPending && await RunOfAsync(found) is { } record)
        {
            await runs.CancelAsync(durable, record);
        }
    }

    public async Task DeleteAsync(DurableTaskClient durable, FoundResponse found)
    {
        if (await RunOfAsync(found) is { } record)
        {
            await runs.DeleteAsync(durable, record);
        }

        await store.DeleteAsync(found);
    }

    private async Task<RunRecord?> RunOfAsync(FoundResponse found) =>
        found.Value.RunId is { } id ? (await registry.FindAsync(id))?.Value : null;

    private async Task<ResponseDocument> FromRunAsync(DurableTaskClient durable, FoundResponse found)
    {
        var response = ResponseDocument.Before(found.Id, await store.UnpackAsync(found.Value.Body));
        var run = await RunOfAsync(found) is { } record ? await reader.ReadAsync(durable, record) : null;
        return run switch
        {
            { Status: RunStatus.Queued } => response with { Status = ResponseStatus.Queued },
            { Status: RunStatus.Running or RunStatus.Waiting } => response,
            { Status: RunStatus.Failed } => response.Failed(run.Error!),
            { Status: RunStatus.Completed, Result: { } result } => RunAnswer.Finish(
                response,
                (await store.UnpackAsync(found.Value.Names!)).Deserialize<ToolNames>(RouterJson.Options)!,
                result
            ),
            _ => response with { Status = ResponseStatus.Cancelled },
        };
    }
}
