using FunctionsRouter.Core.Accounting;
using FunctionsRouter.Core.Caching;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Privacy;

namespace FunctionsRouter.Core.Routing;

/// <summary>
/// The request path: apply its named route, admit, read documents, screen for privacy, response cache, classify and plan, execute, check, account.
/// The host authenticates and reads before it, and responds after it. One attempt is <c>ProviderGate</c>.
/// </summary>
internal sealed class Router(
    RequestAdmission admission,
    DocumentLoader documents,
    ResponseCache cache,
    RoutePlanner planner,
    RouteExecutor executor,
    UsageRecorder recorder,
    ShadowSampler shadow
)
{
    public async Task<Result<Answer>> AnswerAsync(
        RequestContext context,
        ModelRequest request,
        IAnswerStream? stream,
        CancellationToken cancellation
    )
    {
        var result = await admission.AdmitAsync(
            context,
            request,
            admitted => AnswerAdmittedAsync(context, admitted, stream, cancellation),
            cancellation
        );
        recorder.Record(context, request, result);
        return result;
    }

    /// <summary>The same path, stopping at the plan. Gives the request as it was planned, too.</summary>
    public Task<Result<(Decision Decision, ChatRequest Request)>> ExplainAsync(
        RequestContext context,
        ChatRequest request,
        CancellationToken cancellation
    ) =>
        admission.AdmitAsync<ChatRequest, (Decision, ChatRequest)>(
            context,
            request,
            async admitted =>
                (await documents.AttachAsync(context, admitted, context.Deadline, cancellation)).TryGet(out var chat, out var error)
                    ? (await planner.DecideAsync(context, chat, explores: false, cancellation)).Then<(Decision, ChatRequest)>(decision =>
                        (decision, chat)
                    )
                    : error,
            cancellation
        );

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
                : await executor.AnswerAsync(context, request, cancellation);
        }

        if (
            !(await documents.AttachAsync(context, asked, context.Deadline, cancellation)).TryGet(out var chat, out var error)
            || (error = context.Screen(chat)) is not null
        )
        {
            return error;
        }

        var result = await cache.AnswerAsync(context, chat, stream, executor.AnswerChatAsync, cancellation);
        shadow.Offer(context, chat, result);
        return result;
    }
}
