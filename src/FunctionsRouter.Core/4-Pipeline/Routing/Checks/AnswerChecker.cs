using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Privacy;
using FunctionsRouter.Core.Queries;
using FunctionsRouter.Core.State;
using FunctionsRouter.Core.Tools;

namespace FunctionsRouter.Core.Routing;

/// <summary>Asks an evaluator about one answer, within the caller's scope.</summary>
internal sealed class AnswerChecker(PlanRunner runner, ToolClient tools, TimeProvider time)
{
    public Task<Result<CheckResult>> CheckAsync(
        RequestContext context,
        EvaluatorSpec evaluator,
        ChatRequest request,
        string answer,
        CancellationToken cancellation
    ) =>
        evaluator.Tool is not null ? AskToolAsync(context, evaluator, request, answer, cancellation)
        : evaluator.AgreeWith is { } second ? CompareAsync(context, second, request, answer, cancellation)
        : AskJudgeAsync(context, evaluator, request, answer, cancellation);

    private async Task<Result<CheckResult>> AskJudgeAsync(
        RequestContext context,
        EvaluatorSpec evaluator,
        ChatRequest request,
        string answer,
        CancellationToken cancellation
    )
    {
        var question = AnswerChecks.JudgeRequest(evaluator, context.ExcerptOf(request, AnswerChecks.TaskInContext), answer) with
        {
            Headers = request.Headers,
            Options = new() { QueryType = QueryTypes.General },
        };
        if (context.Scope.Cost is not null)
        {
            question = question.With("max_tokens", RouterJson.Element(ModelRequest.AssumedOutputTokens));
        }

        var reply = await runner.RouteAsync(context, question, null, AnswerChecks.Purpose, cancellation);
        return reply.Then<CheckResult>(verdict => AnswerChecks.ReadVerdict(verdict.Reply.First.Text ?? ""));
    }

    private async Task<Result<CheckResult>> CompareAsync(
        RequestContext context,
        string model,
        ChatRequest request,
        string answer,
        CancellationToken cancellation
    )
    {
        var again = request with { Model = model, Options = request.Options with { OnlyModels = null } };
        var reply = await runner.RouteAsync(context, again, null, AnswerChecks.Purpose, cancellation);
        return reply.Then<CheckResult>(second =>
            Agreement.Holds(answer, second.Reply.First.Text ?? "")
                ? new CheckResult(true, null)
                : new(false, $"{second.Routed.Model} gave another answer.")
        );
    }

    private async Task<Result<CheckResult>> AskToolAsync(
        RequestContext context,
        EvaluatorSpec evaluator,
        ChatRequest request,
        string answer,
        CancellationToken cancellation
    )
    {
        var source = evaluator.ToolSource()!;
        if (!context.Caller.MayCall(source) || context.Config.Settings.Tools.GetValueOrDefault(source) is not { } tool)
        {
            return AnswerChecks.ToolDenied(source, "evaluator.tool");
        }

        if (cancellation.IsCancellationRequested || context.Scope.Run is { } run && await run.IsCancelledAsync())
        {
            return new RouterError(ErrorCode.Cancelled, "The request was cancelled.");
        }

        var masker = Masker.For(context, request);
        var (remoteName, arguments) = AnswerChecks.ToolCall(evaluator, request, answer, masker);
        var timeLeftMs = (int)Math.Clamp((context.Deadline - time.GetUtcNow()).TotalMilliseconds, 0, tool.TimeoutMs);
        var idempotencyKey = Digest.Of($"{context.Caller.Subject}/{context.StartedAt:O}/{arguments}");
        var (reply, hasFailed) = await tools.CallAsync(
            tool with
            {
                TimeoutMs = timeLeftMs,
            },
            remoteName,
            arguments,
            idempotencyKey,
            context
        );
        return hasFailed
            ? new RouterError(ErrorCode.ToolUnavailable, $"The evaluator '{evaluator.Tool}' failed: {reply}")
            : AnswerChecks.ReadVerdict(reply, masker);
    }
}
