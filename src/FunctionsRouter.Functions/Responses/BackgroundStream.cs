using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Responses;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.State;
using FunctionsRouter.Functions.Formats;
using FunctionsRouter.Functions.Http;
using FunctionsRouter.Functions.Routing;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Responses;

/// <summary>
/// Streams a background response. A run is not streamed, so its output comes once it has ended.
/// The events are the same on every reading, which lets a caller resume after any of them.
/// </summary>
internal sealed class BackgroundStream(BackgroundResponses background, Responder responder, TimeProvider time)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(2);

    public async Task<Result<Response>> SendAsync(Call call, DurableTaskClient durable, ResponseDocument before, int after = -1)
    {
        using var writer = new EventWriter(call.Response.BodyWriter);
        var events = new ResponseEvents(writer, after);
        responder.OpenStream(call);
        events.WriteResponse("created", (before with { Status = ResponseStatus.Queued }).WriteTo);
        events.WriteResponse("queued", (before with { Status = ResponseStatus.Queued }).WriteTo);
        events.WriteResponse("in_progress", (before with { Status = ResponseStatus.InProgress }).WriteTo);
        var ended = await AwaitEndAsync(call, durable, before.Id, writer);
        if (!ended.TryGet(out var response, out var error))
        {
            response = RouterJson.Parse(before.Failed(error.ToJson(call.Context.Id, [])).ToBytes());
        }

        var status = response.Get("status").ToString();
        var hasAnswer = status is "completed" or "incomplete";
        events.Complete(response.Get("output").Items());
        if (!hasAnswer)
        {
            // The specification has no event for a cancellation.
            events.WriteError(response.Get("router").Get("error").Or(RouterJson.Element(RunState.Cancelled.ToJson(call.Context.Id, []))));
        }

        events.WriteResponse(hasAnswer ? status : "failed", response.WriteTo);
        writer.WriteDone();
        await call.Response.BodyWriter.FlushAsync(call.Aborted);
        return Response.Sent;
    }

    // The run's deadline bounds the wait.
    private async Task<Result<JsonElement>> AwaitEndAsync(Call call, DurableTaskClient durable, ResponseId id, EventWriter writer)
    {
        try
        {
            for (
                var pause = FirstPause;
                await background.FindAsync(durable, call.Caller, id) is { } current;
                pause = pause < LongestPause / 2 ? 2 * pause : LongestPause
            )
            {
                if (!current.Stored.IsPending)
                {
                    return current.Json;
                }

                writer.WriteRaw(": waiting\n\n"u8);
                await call.Response.BodyWriter.FlushAsync(call.Aborted);
                await Task.Delay(pause, time, call.Aborted);
            }

            return ResponseService.NotFound;
        }
        catch (StorageUnavailableException)
        {
            return StorageUnavailableException.Error;
        }
    }
}
