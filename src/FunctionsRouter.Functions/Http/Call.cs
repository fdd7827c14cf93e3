using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.State;
using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Functions.Http;

/// <summary>An authenticated HTTP request, as handlers see it.</summary>
internal sealed class Call(HttpRequest request, RequestContext context)
{
    public const int MaxBodyBytes = 20 << 20;

    private static readonly RouterError TooLarge = new(
        ErrorCode.RequestTooLarge,
        $"The body is over the limit of {MaxBodyBytes >> 20} MB. Send less, or upload documents one by one."
    );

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

    public ValueTask<Result<JsonElement>> JsonAsync() => BodyAsync(static body => JsonText.Parse(body.Bytes));

    public ValueTask<Result<byte[]>> BytesAsync() => BodyAsync<byte[]>(static body => body.Bytes.ToArray());

    /// <summary>No body counts as an empty object.</summary>
    public ValueTask<Result<T>> ReadAsync<T>()
        where T : new() =>
        BodyAsync(static body => JsonText.ParseEdited(body.Bytes.IsEmpty ? "{}"u8 : body.Bytes).Then(json => ShapeReader.Read<T>(json)));

    /// <summary>Adds an ETag, and answers 304 to a caller who has this body already.</summary>
    public Response Tagged(Response response)
    {
        var tag = $"\"{Digest.Of(response.Body.Span, 20)}\"";
        Response.Headers.ETag = tag;
        Response.Headers.CacheControl = "private, no-cache";
        return Header("If-None-Match")?.Contains(tag, StringComparison.Ordinal) == true ? new(304, default) : response;
    }

    private async ValueTask<Result<T>> BodyAsync<T>(Func<PooledBuffer, Result<T>> read)
    {
        if (request.ContentLength > MaxBodyBytes)
        {
            return TooLarge;
        }

        using var body = await PooledBuffer.ReadAsync(request.Body, MaxBodyBytes, Aborted);
        return body.IsOverLimit ? TooLarge : read(body);
    }
}
