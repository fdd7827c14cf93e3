using System.Globalization;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Functions.Formats;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http.Features;

namespace FunctionsRouter.Functions.Routing;

/// <summary>Sends a request through the router, and puts the outcome into a response.</summary>
internal sealed class Responder(Router router, Limiter limiter, TimeProvider time)
{
    public static async ValueTask<Result<ModelRequest>> ReadAsync(Call call, IApiFormat format, JsonElement body) =>
        (await format.ReadAsync(body)).Then<ModelRequest>(request =>
            ProviderHeaders.Of(call) is { } headers ? request with { Headers = headers } : request
        );

    /// <param name="model">Replaces the one in the body.</param>
    public async Task<Result<Response>> AnswerAsync(Call call, IApiFormat format, string? model = null) =>
        (await call.JsonAsync()).TryGet(out var body, out var error)
        && (await ReadAsync(call, format, body)).TryGet(out var request, out error)
            ? await AnswerAsync(call, format, model is null ? request : request with { Model = model })
            : error;

    /// <param name="request">What <paramref name="format"/> has read.</param>
    public async Task<Result<Response>> AnswerAsync(Call call, IApiFormat format, ModelRequest request)
    {
        await using var stream = request is ChatRequest { Stream: true }
            ? new EventStream(call, (IStreamingFormat)format, this, time)
            : null;
        var result = await format.EndAsync(await router.AnswerAsync(call.Context, request, stream, call.Aborted));
        var response = stream is not null
            ? await stream.FinishAsync(result)
            : result.Then<Response>(answer => new Response(200, format.Render(answer, time.GetUtcNow())));
        if (stream is null || response.Error is not null)
        {
            result.TryGet(out var given, out _);
            Stamp(call, given?.Routed.Model, given?.Routed.Provider, pendingAttempts: 0);
        }

        return response;
    }

    /// <param name="pendingAttempts">One while the attempt that is answering has not ended.</param>
    public static void Stamp(Call call, string? model, string? provider, int pendingAttempts)
    {
        var headers = call.Response.Headers;
        var context = call.Context;
        headers["x-router-model"] = model;
        headers["x-router-provider"] = provider;
        headers["x-router-query-type"] = context.Classification?.TypeInHeader;
        headers["x-router-attempts"] = $"{context.Attempts.Count(attempt => attempt.Purpose is null) + pendingAttempts}";
        headers["x-router-cache"] = context.CacheStatus;
        headers["x-router-similarity"] = context.Similarity?.ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>Sets the headers of a stream of events.</summary>
    public void OpenStream(Call call)
    {
        RateLimitHeaders.Write(call.Response, call.Caller, limiter, null);
        call.Response.ContentType = "text/event-stream";
        call.Response.Headers.CacheControl = "no-cache";
        call.Response.Headers["x-accel-buffering"] = "no";
        call.Request.HttpContext.Features.Get<IHttpResponseBodyFeature>()?.DisableBuffering();
    }
}
