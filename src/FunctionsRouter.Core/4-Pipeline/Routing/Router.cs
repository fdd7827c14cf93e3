using FunctionsRouter.Core.Accounting;
using FunctionsRouter.Core.Caching;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Limits;

namespace FunctionsRouter.Core.Routing;

/// <summary>
/// The request path: admit, read documents, response cache, classify and plan, execute, account.
/// The host authenticates and reads before it, and responds after it. One attempt is <c>ProviderGate</c>.
/// </summary>
internal sealed class Router(
    Limiter limiter,
    DocumentLoader documents,
    ResponseCache cache,
    RoutePlanner planner,
    RouteExecutor executor,
    UsageRecorder recorder,
    TimeProvider time
)
{
    public async Task<Result<Answer>> AnswerAsync(
        RequestContext context,
        ModelRequest request,
        IAnswerStream? stream,
        CancellationToken cancellation
    )
    {
        var result = await AdmitAsync(context, request, () => AnswerAdmittedAsync(context, request, stream, cancellation), cancellation);
        recorder.Record(context, request, result);
        return result;
    }

    /// <summary>The same path, stopping at the plan.</summary>
    public Task<Result<Decision>> ExplainAsync(RequestContext context, ChatRequest request, CancellationToken cancellation) =>
        AdmitAsync<Decision>(
            context,
            request,
            async () =>
                (await documents.AttachAsync(context.Caller, request, cancellation)).TryGet(out var chat, out var error)
                    ? await planner.DecideAsync(context, chat, explores: false, cancellation)
                    : error,
            cancellation
        );

    private async Task<Result<T>> AdmitAsync<T>(
        RequestContext context,
        ModelRequest request,
        Func<Task<Result<T>>> work,
        CancellationToken cancellation
    )
    {
        context.Narrow(request.Options);
        var admission = await limiter.AdmitAsync(context.Scope, cancellation);
        try
        {
            return admission.Refusal is { } refusal ? refusal.AsKeyError(time.GetUtcNow()) : await work();
        }
        finally
        {
            // Work that outlasts the answer keeps the request's place in the key's concurrency.
            if (context.Background is { } background)
            {
                background.GetAwaiter().OnCompleted(admission.Dispose);
            }
            else
            {
                admission.Dispose();
            }
        }
    }

    private async Task<Result<Answer>> AnswerAdmittedAsync(
        RequestContext context,
        ModelRequest request,
        IAnswerStream? stream,
        CancellationToken cancellation
    )
    {
        // Embeddings and images have no documents, cache or reduction.
        if (request is not ChatRequest asked)
        {
            return request.Options.Cache?.Mode == CacheMode.CacheOnly
                ? CacheSlot.Miss
                : await executor.RouteAsync(context, request, stream: null, purpose: null, cancellation);
        }

        var attached = await documents.AttachAsync(context.Caller, asked, cancellation);
        return attached.TryGet(out var chat, out var error)
            ? await cache.AnswerAsync(context, chat, stream, executor.AnswerAsync, cancellation)
            : error;
    }
}
