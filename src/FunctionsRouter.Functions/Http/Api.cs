using System.Diagnostics;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.State;
using FunctionsRouter.Core.Telemetry;
using FunctionsRouter.Functions.Formats.Messages;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Logging;

namespace FunctionsRouter.Functions.Http;

internal delegate Task<Result<Response>> Handler(Call call);

/// <summary>What every route shares: its id, trace, CORS, key and errors. It is ordinary code, because the two hosts have no middleware in common.</summary>
internal sealed partial class Api(
    Authenticator keys,
    LiveConfig config,
    StorageFormat format,
    Limiter limiter,
    LargeBodies largeBodies,
    RequestIds ids,
    TimeProvider time,
    ILogger<Api> logger
)
{
    // Its time has run out, so that a route without a key can call no provider.
    private static readonly CallScope Nobody = new(new("nobody", "nobody"), DateTimeOffset.MinValue);

    private enum Access
    {
        Open,
        Keyed,
        Admin,
    }

    public Task Open(HttpRequest request, Handler handler) => HandleAsync(request, Access.Open, handler);

    public Task Keyed(HttpRequest request, Handler handler) => HandleAsync(request, Access.Keyed, handler);

    public Task Admin(HttpRequest request, Handler handler) => HandleAsync(request, Access.Admin, handler);

    private async Task HandleAsync(HttpRequest request, Access access, Handler handler)
    {
        var context = new RequestContext(ids.Next(), Nobody, await config.LoadedOrLateAsync(), time.GetUtcNow());
        using var span = StartSpan(request, context.Id);
        request.HttpContext.Response.Headers["x-request-id"] = context.Id;
        if (MessagesErrors.AppliesTo(request))
        {
            request.HttpContext.Response.Headers["request-id"] = context.Id;
        }

        request.HttpContext.Response.Headers.XContentTypeOptions = "nosniff";
        Cors.Allow(request, context.Config.Settings.Cors);

        // The limit is ours to enforce. Kestrel's would close the connection before the caller has read our answer.
        if (request.HttpContext.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } size)
        {
            size.MaxRequestBodySize = null;
        }

        Result<Response> result;
        try
        {
            var admitted = access == Access.Open ? context : await AdmitAsync(request, access, context);
            if (admitted.TryGet(out var known, out var refusal))
            {
                context = known;
                result = await handler(new(request, context, largeBodies));
            }
            else
            {
                result = refusal;
            }
        }
        catch (Exception e)
        {
            result = ToError(e, request, context.Id);
        }

        await SendAsync(request.HttpContext.Response, context, result);
        span?.SetTag("http.response.status_code", request.HttpContext.Response.StatusCode)
            .SetStatus(result.Error?.Status() >= 500 ? ActivityStatusCode.Error : ActivityStatusCode.Unset);
    }

    private async ValueTask<Result<RequestContext>> AdmitAsync(HttpRequest request, Access access, RequestContext context)
    {
        if (!(await keys.AuthenticateAsync(Credentials.KeyOf(request))).TryGet(out var caller, out var error))
        {
            return error;
        }

        if (access == Access.Admin && !caller.IsAdmin)
        {
            return new RouterError(ErrorCode.Forbidden, "This route needs the admin key.");
        }

        if (format.Fault is { } fault)
        {
            return fault;
        }

        if (!Credentials.ProviderKeysOf(request, context.Config).TryGet(out var own, out error))
        {
            return error;
        }

        var deadline = context.StartedAt.AddMilliseconds(context.Config.Settings.Timeouts.RequestMs);
        return new RequestContext(context.Id, new(caller, deadline, own.Count == 0 ? null : own), context.Config, context.StartedAt)
        {
            Session = context.Config.Pools.Count == 0 ? null : SessionHeaders.Read(request),
            SessionName = RouterTelemetry.IsTracing ? SessionHeaders.ReadName(request) : null,
        };
    }

    private async Task SendAsync(HttpResponse response, RequestContext context, Result<Response> result)
    {
        result.TryGet(out var answer, out var error);
        if (ReferenceEquals(answer, Response.Sent) || response.HasStarted)
        {
            return;
        }

        answer ??= new(error!.Status(), Envelope(response, error!, context).ToBytes());
        response.StatusCode = answer.Status;
        RateLimitHeaders.Write(response, context.Caller, limiter, error);
        if (!answer.Body.IsEmpty)
        {
            response.ContentType = answer.ContentType;
            response.ContentLength = answer.Body.Length;
            await response.Body.WriteAsync(answer.Body);
        }
    }

    private static JsonObject Envelope(HttpResponse response, RouterError error, RequestContext context)
    {
        if (!MessagesErrors.AppliesTo(response.HttpContext.Request))
        {
            return new() { ["error"] = error.ToJson(context.Id, context.Attempts) };
        }

        // Without it, Anthropic's clients would retry a spent budget as they do any 429.
        response.Headers["x-should-retry"] = error.IsRetryable() ? "true" : "false";
        return MessagesErrors.Envelope(error, context);
    }

    private RouterError ToError(Exception e, HttpRequest request, string id)
    {
        if (e is StorageUnavailableException)
        {
            return StorageUnavailableException.Error;
        }

        if (e is BadHttpRequestException)
        {
            return RouterError.Invalid($"The request could not be read: {e.Message}");
        }

        if (request.HttpContext.RequestAborted.IsCancellationRequested)
        {
            return new(ErrorCode.Cancelled, "The caller hung up.");
        }

        LogFault(e, id);
        return new(ErrorCode.InternalError, "The router failed. Its log has the cause under this request's id.");
    }

    private static Activity? StartSpan(HttpRequest request, string id)
    {
        string? parent = request.Headers.TraceParent;
        if (parent is null && !RouterTelemetry.IsTracing)
        {
            return null;
        }

        var route = (request.HttpContext.GetEndpoint() as Microsoft.AspNetCore.Routing.RouteEndpoint)?.RoutePattern.RawText;
        return RouterTelemetry
            .StartUnder(parent, $"{request.Method} /{route?.TrimStart('/')}", ActivityKind.Server, request.Headers.TraceState)
            ?.SetTag("http.request.method", request.Method)
            .SetTag("http.route", route)
            .SetTag("router.request_id", id);
    }

    [LoggerMessage(40, LogLevel.Error, "Request {RequestId} failed")]
    private partial void LogFault(Exception exception, string requestId);
}
