using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.Steps;
using FunctionsRouter.Core.Tools;

namespace FunctionsRouter.Core.Agents;

/// <summary>Has a model or a tool judge an agent's answer.</summary>
internal sealed class AgentEvaluator(RunWorkspace workspace, AgentToolCalls toolCalls, TimeProvider time)
{
    /// <summary>Writes the request that has a model judge the turn's answer.</summary>
    public async Task PrepareCheckAsync(AgentInput input)
    {
        var stepStore = workspace.StoreOf(input.Run);

        var (task, options) = await TaskAsync(stepStore);
        var request = AnswerChecks.JudgeRequest(input.Spec.Evaluator!, task, await stepStore.AnswerOfAsync(input.Step)) with
        {
            Options = new() { LocalOnly = options.LocalOnly, Cache = options.Cache },
        };
        await stepStore.PutRequestAsync(input.Check, request);
    }

    /// <summary>Empty if there is no evaluator, or the answer passes.</summary>
    public async Task<Result<string>> FeedbackAsync(AgentInput input)
    {
        if (input.Spec.Evaluator is not { } evaluator)
        {
            return "";
        }

        var stepStore = workspace.StoreOf(input.Run);
        var (reply, hasFailed) = evaluator.Tool is not null
            ? await AskToolAsync(input, stepStore, evaluator)
            : new(await stepStore.AnswerOfAsync(input.Check), IsError: false);
        if (hasFailed)
        {
            return new RouterError(ErrorCode.ToolUnavailable, $"The evaluator '{evaluator.Tool}' failed: {Spelling.Shorten(reply, 300)}");
        }

        var verdict = AnswerChecks.ReadVerdict(reply);
        var feedback = verdict.Passed == true ? "" : $"The answer does not pass its check. {verdict.Feedback}";
        var detail = feedback.Length == 0 ? "The answer passes." : feedback;
        await stepStore.NoteAsync($"{input.Check}/verdict", new(time.GetUtcNow(), "evaluated", evaluator.Model, detail));
        return feedback;
    }

    private async Task<ToolResult> AskToolAsync(AgentInput input, RunStore stepStore, EvaluatorSpec evaluator)
    {
        var (task, _) = await TaskAsync(stepStore);
        var (remoteName, arguments) = AnswerChecks.ToolCall(evaluator, task, await stepStore.AnswerOfAsync(input.Step));
        return await toolCalls.CallAsync(input.Run, $"tool/{input.Check}", evaluator.ToolSource()!, remoteName, arguments);
    }

    private static async Task<(string Text, RouteOptions Options)> TaskAsync(RunStore stepStore)
    {
        if (!(await stepStore.RequestOfAsync(RunJob.Main)).TryGet(out var request, out _))
        {
            return ("", RouteOptions.None);
        }

        return (AnswerChecks.TaskOf(request), request.Options);
    }
}
