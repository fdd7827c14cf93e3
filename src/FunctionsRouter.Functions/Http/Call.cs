using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.State;
using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Functions.Http;

/// <summary>An authenticated HTTP request, as handlers see it.</summary>
internal sealed class Call(HttpRequest request, RequestContext context, LargeBodies largeBodies)
{
    public const int MaxBodyBytes = 20 << 20;

    private static readonly RouterError TooLarge = new(
        ErrorCode.RequestTooLarge,
        $"The body is over the limit of {MaxBodyBytes >> 20} MB. Send less, or upload documents one by one."
    );

    private static readonly RouterError Busy = new(
        ErrorCode.RouterBusy,
        "Too many large requests are under way. Send this one again later."
    )
    {
        RetryAfter = TimeSpan.FromSeconds(5),
    };

    public HttpRequest Request => request;

    public HttpResponse Response => request.HttpContext.Response;

    public RequestContext Context => context;

    public Caller Caller => context.Caller;

    public ActiveConfig Config => context.Config;

    public CancellationToken Aborted => request.HttpContext.RequestAborted;

    public string? Header(string name) => request.Headers[name] is { Count: > 0 } values ? values.ToString() : null;

    public string? Query(string name) => request.Query[name].ToString() is { Length: > 0 } value ? value : null;

    // Routing leaves an escaped slash as it is, and ids may hold slashes.
    public string Route(string name) => (request.RouteValues[name] as string ?? "").Replace("%2F", "/", StringComparison.OrdinalIgnoreCase);

    public RouterError? UnknownParameter(string[] known) =>
        request.Query.Keys.FirstOrDefault(name => !known.Contains(name)) is { } unknown
            ? RouterError.Invalid($"'{Spelling.Shorten(unknown)}' is not a parameter. {Spelling.Suggest(unknown, known)}")
            : null;

    public Result<int> Number(string name, int fallback, int min, int max) =>
        Query(name) is not { } text ? fallback
        : int.TryParse(text, out var number) && number >= min && number <= max ? number
        : RouterError.Invalid($"'{name}' must be a whole number from {min} to {max}.", name);

    public ValueTask<Result<JsonElement>> JsonAsync() =>
        BodyAsync(static body => body.Length > LargeBodies.Threshold ? JsonText.ParseInPlace(body) : JsonText.Parse(body.Span));

    public ValueTask<Result<byte[]>> BytesAsync() => BodyAsync<byte[]>(static body => body.ToArray());

    /// <summary>No body counts as an empty object.</summary>
    public ValueTask<Result<T>> ReadAsync<T>()
        where T : new() =>
        BodyAsync(static body => JsonText.ParseEdited(body.IsEmpty ? "{}"u8 : body.Span).Then(json => ShapeReader.Read<T>(json)));

    /// <summary>Adds an ETag, and answers 304 to a caller who has this body already.</summary>
    public Response Tagged(Response response)
    {
        var tag = $"\"{Digest.Of(response.Body.Span, 20)}\"";
        Response.Headers.ETag = tag;
        Response.Headers.CacheControl = "private, no-cache";
        return Header("If-None-Match")?.Contains(tag, StringComparison.Ordinal) == true ? new(304, default) : response;
    }

    /// <param name="read">May keep a large body's memory. That of any other goes back to a pool.</param>
    private async ValueTask<Result<T>> BodyAsync<T>(Func<Memory<byte>, Result<T>> read)
    {
        if (request.ContentLength > MaxBodyBytes)
        {
            return TooLarge;
        }

        using var start = await PooledBuffer.ReadAsync(
            request.Body,
            request.ContentLength > LargeBodies.Threshold ? 0 : LargeBodies.Threshold,
            Aborted
        );
        if (!start.IsOverLimit)
        {
            return read(start.Memory);
        }

        var most = (int)(request.ContentLength ?? MaxBodyBytes);
        if (await largeBodies.EnterAsync(Caller, most, Aborted) is not { } room)
        {
            return Busy;
        }

        Response.RegisterForDispose(room);
        var body = await ReadRestAsync(start.Memory, most);
        room.ShrinkTo(body.Length);
        return body.Length > MaxBodyBytes ? TooLarge : read(body);
    }

    private async Task<Memory<byte>> ReadRestAsync(Memory<byte> start, int most)
    {
        var body = GC.AllocateUninitializedArray<byte>(most + 1).AsMemory();
        start.CopyTo(body);
        var rest = body[start.Length..];
        using var slow = largeBodies.LimitRead(Aborted);
        try
        {
            var length = start.Length + await request.Body.ReadAtLeastAsync(rest, rest.Length, throwOnEndOfStream: false, slow.Token);

            // One of unknown length was given the most.
            return length < most / 2 ? body[..length].ToArray() : body[..length];
        }
        catch (OperationCanceledException e) when (!Aborted.IsCancellationRequested)
        {
            throw new BadHttpRequestException(slow.Expiry!, e);
        }
    }
}
