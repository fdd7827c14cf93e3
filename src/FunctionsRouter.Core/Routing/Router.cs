using FunctionsRouter.Core.Accounting;
using FunctionsRouter.Core.Caching;
using FunctionsRouter.Core.Chat;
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
    Dispatcher dispatcher,
    InlineExecutor executor,
    Reducer reducer,
    Bookkeeper books,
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
        books.Record(context, request, result);
        return result;
    }

    /// <summary>The same path, stopping at the plan.</summary>
    public async Task<Result<Decision>> ExplainAsync(RequestContext context, ChatRequest request, CancellationToken cancellation) =>
        (await documents.AttachAsync(context.Caller, request)).TryGet(out var chat, out var error)
            ? await dispatcher.DecideAsync(context, chat, explores: false, cancellation)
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
            return await RouteAsync(context, request, stream: null, purpose: null, cancellation);
        }

        var attached = await documents.AttachAsync(context.Caller, asked);
        return attached.TryGet(out var chat, out var error)
            ? await cache.AnswerAsync(context, chat, stream, AnswerAfreshAsync, cancellation)
            : error;
    }

    private async Task<Result<Answer>> AnswerAfreshAsync(
        RequestContext context,
        ChatRequest request,
        IAnswerStream? stream,
        CancellationToken cancellation
    )
    {
        var result = await RouteAsync(context, request, stream, purpose: null, cancellation);
        return Overflow.Applies(request.Options.OnOverflow, result.Error)
            ? await new InlineSteps(reducer, context, RouteStepAsync).AnswerAsync(request)
            : result;

        // Only the last step of a reduction speaks to the caller.
        Task<Result<Answer>> RouteStepAsync(ChatRequest step, string? purpose) =>
            RouteAsync(context, step, purpose is null ? stream : null, purpose, cancellation);
    }

    private async Task<Result<Answer>> RouteAsync(
        RequestContext context,
        ModelRequest request,
        IAnswerStream? stream,
        string? purpose,
        CancellationToken cancellation
    )
    {
        if (!(await dispatcher.DecideAsync(context, request, explores: true, cancellation)).TryGet(out var decision, out var error))
        {
            return error;
        }

        var plan = decision.Plan;
        var settings = context.Config.Settings;
        if (plan.Entries.Count == 0)
        {
            return plan.WhyEmpty(request.Size.Estimate, time.GetUtcNow());
        }

        var rules = new FailoverRules(settings.Retry, context.Deadline, Reasks: request.Options.MaxReasks ?? settings.Failover.MaxReasks);
        var job = new Execution(context, [.. plan.Entries.Select(entry => entry.Model)], request, rules)
        {
            Stream = stream,
            Purpose = purpose,
        };
        return (await executor.ExecuteAsync(job, cancellation)).TryGet(out var result, out error)
            ? PlanSummary.Of(decision.Classification, plan.Entries, plan.Displaced).AnswerFrom(result, request, context.Attempts)
            : error;
    }
}
