using FunctionsRouter.Core.Responses;
using FunctionsRouter.Functions.Http;
using FunctionsRouter.Functions.Routing;
using Microsoft.AspNetCore.Http;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Responses;

internal sealed record DeletedResponse(string Id, string Object = "response", bool Deleted = true);

/// <param name="FirstId">Empty if the page is.</param>
internal sealed record ItemPage(IReadOnlyList<JsonElement> Data, string FirstId, string LastId, bool HasMore, string Object = "list");

/// <summary>What the routes of the Responses API do, under each of their spellings.</summary>
internal sealed class ResponseService(
    Api api,
    Responder responder,
    ResponseReader reader,
    ResponseStore store,
    ResponseHistory history,
    BackgroundResponses background,
    BackgroundStream stream,
    TimeProvider time
)
{
    public static readonly RouterError NotFound = RouterError.NotFound(
        "This key has no stored response with that id. It may have been deleted, or have passed its retention."
    );

    public Task Create(HttpRequest http, DurableTaskClient durable) => api.Keyed(http, call => CreateAsync(call, durable));

    public Task Compact(HttpRequest http, DurableTaskClient durable) =>
        api.Keyed(http, call => responder.AnswerAsync(call, new CompactFormat(new(call, durable, reader, store, time))));

    public Task Get(HttpRequest http, DurableTaskClient durable) => WithResponse(http, (call, found) => GetAsync(call, durable, found));

    public Task Cancel(HttpRequest http, DurableTaskClient durable) => WithResponse(http, (_, found) => CancelAsync(durable, found));

    public Task Delete(HttpRequest http, DurableTaskClient durable) => WithResponse(http, (_, found) => DeleteAsync(durable, found));

    public Task ListInput(HttpRequest http) => WithResponse(http, ListInputAsync);

    // Codex tries a WebSocket first, and on this status alone turns to HTTP at once.
    public Task RefuseSocket(HttpRequest http) =>
        api.Open(
            http,
            async _ => new RouterError(ErrorCode.UpgradeRequired, "There is no WebSocket here. Send a POST, with 'stream' for events.")
        );

    private async Task<Result<Response>> CreateAsync(Call call, DurableTaskClient durable)
    {
        var format = new ResponsesFormat(call, durable, reader, store, time);
        if (
            !(await call.JsonAsync()).TryGet(out var body, out var error)
            || !(await Responder.ReadAsync(call, format, body)).TryGet(out var request, out error)
        )
        {
            return error;
        }

        if (!body.Get("background").IsTrue())
        {
            return await responder.AnswerAsync(call, format, request);
        }

        return !(await background.StartAsync(call, durable, format.Request!)).TryGet(out var queued, out error) ? error
            : format.Request!.Chat.Stream ? await stream.SendAsync(call, durable, queued)
            : new Response(200, queued.ToBytes());
    }

    private async Task<Result<Response>> GetAsync(Call call, DurableTaskClient durable, FoundResponse found)
    {
        if (!"true".Equals(call.Query("stream"), StringComparison.OrdinalIgnoreCase))
        {
            return found.IsPending ? await CurrentAsync(durable, found) : Response.Json(await store.ReadAsync(found));
        }

        if (!call.Number("starting_after", fallback: -1, min: 0, max: int.MaxValue).TryGet(out var after, out var error))
        {
            return error;
        }

        return found.Value.RunId is null
            ? RouterError.Invalid("Only a background response can be streamed again.", "stream")
            : await stream.SendAsync(call, durable, ResponseDocument.Before(found.Id, await store.UnpackAsync(found.Value.Body)), after);
    }

    private async Task<Result<Response>> CancelAsync(DurableTaskClient durable, FoundResponse found)
    {
        if (found.Value.RunId is null)
        {
            return RouterError.Invalid("Only a background response can be cancelled.");
        }

        await background.CancelAsync(durable, found);
        return await CurrentAsync(durable, found);
    }

    private async Task<Result<Response>> DeleteAsync(DurableTaskClient durable, FoundResponse found)
    {
        await background.DeleteAsync(durable, found);
        return Response.Json(new DeletedResponse(found.Id.ToString()));
    }

    private async Task<Result<Response>> ListInputAsync(Call call, FoundResponse found)
    {
        if (call.Query("order") is not (null or "asc" or "desc"))
        {
            return RouterError.Invalid("'order' must be asc or desc.", "order");
        }

        if (
            !call.Number("limit", fallback: 20, min: 1, max: 100).TryGet(out var limit, out var error)
            || !(await history.ChainAsync(found.Reader, found.Id)).TryGet(out var chain, out error)
            || !(await history.ResolveAsync(found.Reader, await history.ItemsAsync(chain, withLastOutput: false))).TryGet(
                out var items,
                out error
            )
        )
        {
            return error;
        }

        static string IdOf(JsonElement item) => item.Get("id").ToString();
        var all = items.Where(item => ItemTypes.Of(item) != ItemTypes.Reference).DistinctBy(IdOf);
        var ordered = (call.Query("order") == "asc" ? all : all.Reverse()).ToList();
        var first = call.Query("after") is { } after ? ordered.FindIndex(item => IdOf(item) == after) + 1 : 0;
        var page = ordered.Skip(first).Take(limit).ToList();
        return first == 0 && call.Query("after") is not null
            ? RouterError.Invalid("'after' must be the id of an item in this list.", "after")
            : Response.Json(new ItemPage(page, IdOf(page.FirstOrDefault()), IdOf(page.LastOrDefault()), first + limit < ordered.Count));
    }

    private async Task<Result<Response>> CurrentAsync(DurableTaskClient durable, FoundResponse found) =>
        await background.FindAsync(durable, found.Reader, found.Id) is { } current ? Response.Json(current.Json) : NotFound;

    private Task WithResponse(HttpRequest http, Func<Call, FoundResponse, Task<Result<Response>>> handler) =>
        api.Keyed(
            http,
            async call =>
                ResponseId.Parse(call.Route("id")) is { } id && await store.FindAsync(call.Caller, id) is { } found
                    ? await handler(call, found)
                    : NotFound
        );
}
