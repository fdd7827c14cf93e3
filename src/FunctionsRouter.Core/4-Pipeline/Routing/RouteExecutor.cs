using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Documents;

namespace FunctionsRouter.Core.Routing;

/// <summary>Gets a new answer from a model: routes the request, reduces the prompt if it proves too long, and has the answer checked.</summary>
internal sealed class RouteExecutor(PlanRunner runner, Reducer reducer, AnswerReview review, TimeProvider time)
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
        var result = await RouteStepAsync(request, purpose: null);
        return Overflow.Applies(request.Options.OnOverflow, result.Error)
            ? await new InlineSteps(reducer, context, RouteStepAsync).AnswerAsync(request)
            : result;

        // Only the last step of a reduction speaks to the caller. A checked answer is sent whole, once it is chosen.
        Task<Result<Answer>> RouteStepAsync(ChatRequest step, string? purpose) =>
            purpose is null && step.Options.Evaluator is not null
                ? AnswerCheckedAsync(context, step with { Stream = false }, cancellation)
                : runner.RouteAsync(context, step, purpose is null ? stream : null, purpose, cancellation);
    }

    private async Task<Result<Answer>> AnswerCheckedAsync(RequestContext context, ChatRequest request, CancellationToken cancellation)
    {
        if (!(await runner.RouteAsync(context, request, null, null, cancellation)).TryGet(out var answer, out var error))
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
