using FunctionsRouter.Core.Accounting;
using FunctionsRouter.Core.Caching;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Failover;
using FunctionsRouter.Core.Limits;

namespace FunctionsRouter.Core.Routing;

/// <summary>
/// The request path: admit, read documents, response cache, classify and plan, execute, account.
/// The host authenticates and reads before it, and responds after it. One attempt is <see cref="ModelCaller"/>.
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
        context.EndWithin(request.Options.TimeoutMs);
        using var admission = await limiter.AdmitAsync(context.Caller, request, cancellation);
        var result = admission.Refusal is { } refusal
            ? refusal.AsKeyError(time.GetUtcNow())
            : await AnswerAdmittedAsync(context, request, stream, cancellation);
        recorder.Record(context, request, result);
        return result;
    }

    /// <summary>The same path, stopping at the plan.</summary>
    public async Task<Result<Decision>> ExplainAsync(RequestContext context, ChatRequest request, CancellationToken cancellation) =>
        (await documents.AttachAsync(context.Caller, request)).TryGet(out var chat, out var error)
            ? await planner.DecideAsync(context, chat, explores: false, cancellation)
            : error;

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
            return await executor.RouteAsync(context, request, stream: null, purpose: null, cancellation);
        }

        var attached = await documents.AttachAsync(context.Caller, asked);
        return attached.TryGet(out var chat, out var error)
            ? await cache.AnswerAsync(context, chat, stream, executor.AnswerAsync, cancellation)
            : error;
    }
}
