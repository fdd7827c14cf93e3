using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Documents;

namespace FunctionsRouter.Core.Routing;

/// <summary>Gets a new answer from a model: rewrites the question, routes it whole or in parts, deals with a prompt that proves too long, and has the answer checked.</summary>
internal sealed class RouteExecutor(
    PlanRunner runner,
    QueryRewriter rewriter,
    Reducer reducer,
    Explorer explorer,
    AnswerReview review,
    TimeProvider time
)
{
    /// <summary>A timer can fire this long before the clock shows its time.</summary>
    private static readonly TimeSpan TimerSlack = TimeSpan.FromMilliseconds(50);

    public Task<Result<Answer>> AnswerAsync(RequestContext context, ModelRequest request, CancellationToken cancellation) =>
        request.Options.Evaluator is null
            ? runner.RouteAsync(context, request, stream: null, purpose: null, cancellation)
            : Task.FromResult<Result<Answer>>(
                RouterError.Invalid("Only a chat answer can be checked. Remove 'evaluator'.", "router.evaluator")
            );

    public async Task<Result<Answer>> AnswerChatAsync(
        RequestContext context,
        ChatRequest request,
        IAnswerStream? stream,
        CancellationToken cancellation
    )
    {
        if (request.Options.RewriteQuery is not null)
        {
            if (RoutePlanner.Check(context.Config, request) is { } unknown)
            {
                return unknown;
            }

            request = request.With(await rewriter.RewriteAsync(context, request, cancellation));
        }

        var result = await RouteStepAsync(request, purpose: null);
        return Overflow.Applies(request.Options.OnOverflow, result.Error) ? await Steps().AnswerAsync(request) : result;

        InlineSteps Steps() => new(reducer, explorer, context, RouteStepAsync);

        // Only the last step speaks to the caller. An answer that is checked or joined is sent whole, once it is ready.
        Task<Result<Answer>> RouteStepAsync(ChatRequest step, string? purpose) =>
            purpose is null && step.Options is { Evaluator: not null } or { SplitSchema: true }
                ? AnswerWholeAsync(SplitRequest.Of(step with { Stream = step.Stream && step.Options.Evaluator is null }))
                : runner.RouteAsync(context, step, purpose is null ? stream : null, purpose, cancellation);

        async Task<Result<Answer>> AnswerWholeAsync(SplitRequest split)
        {
            var whole = split.Whole;
            var first = await (
                split.Parts.Count > 0
                    ? Steps().AnswerAsync(split)
                    : runner.RouteAsync(context, whole, whole.Stream ? stream : null, null, cancellation)
            );
            return whole.Options.Evaluator is null ? first : await CheckAsync(context, whole, first, cancellation);
        }
    }

    private async Task<Result<Answer>> CheckAsync(
        RequestContext context,
        ChatRequest request,
        Result<Answer> first,
        CancellationToken cancellation
    )
    {
        if (!first.TryGet(out var answer, out var error))
        {
            return error;
        }

        // Each round takes a stronger model than the last, so it ends. If those are down, the answer in hand is better than none.
        while (true)
        {
            (answer, var stronger, error) = await review.ReviewAsync(context, request, answer, cancellation);
            if (
                stronger is not null
                && (await runner.ExecuteAsync(context, request, stronger, null, null, cancellation)).TryGet(out var better, out error)
            )
            {
                answer = better;
                continue;
            }

            // Time that has run out is no reason to settle for less, where a run can finish the check.
            var isLate = context.GoesOnAsRun && time.GetUtcNow() + TimerSlack >= context.Deadline;
            return error is null ? answer
                : cancellation.IsCancellationRequested ? new RouterError(ErrorCode.Cancelled, "The request was cancelled.")
                : isLate ? new RouterError(ErrorCode.Timeout, "The answer was not checked in time.")
                : answer;
        }
    }
}
