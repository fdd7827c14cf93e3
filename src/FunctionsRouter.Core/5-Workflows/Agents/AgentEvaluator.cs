using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Privacy;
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

        var (main, masker) = await MainAsync(input.Run);
        var (task, options) = (masker?.Excerpt(main, AnswerChecks.TaskOf) ?? AnswerChecks.TaskOf(main), main.Options);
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
        var ((reply, hasFailed), masker) = evaluator.Tool is not null
            ? await AskToolAsync(input, stepStore, evaluator)
            : (new ToolResult(await stepStore.AnswerOfAsync(input.Check), IsError: false), null);
        if (hasFailed)
        {
            return new RouterError(ErrorCode.ToolUnavailable, $"The evaluator '{evaluator.Tool}' failed: {Spelling.Shorten(reply, 300)}");
        }

        var verdict = AnswerChecks.ReadVerdict(reply, masker);
        var feedback = verdict.Passed == true ? "" : $"The answer does not pass its check. {verdict.Feedback}";
        var detail = feedback.Length == 0 ? "The answer passes." : feedback;
        await stepStore.NoteAsync($"{input.Check}/verdict", new(time.GetUtcNow(), "evaluated", evaluator.Model, detail));
        return feedback;
    }

    private async Task<(ToolResult, Masker?)> AskToolAsync(AgentInput input, RunStore stepStore, EvaluatorSpec evaluator)
    {
        var (main, masker) = await MainAsync(input.Run);
        var (remoteName, arguments) = AnswerChecks.ToolCall(evaluator, main, await stepStore.AnswerOfAsync(input.Step), masker);
        return (await toolCalls.CallAsync(input.Run, $"tool/{input.Check}", evaluator.ToolSource()!, remoteName, arguments), masker);
    }

    private async Task<(ChatRequest Request, Masker? Masker)> MainAsync(RunIdentity run)
    {
        var request = (await workspace.StoreOf(run).RequestOfAsync(RunJob.Main)).TryGet(out var stored, out _)
            ? stored
            : new([Message.Create("user", "")]);
        return (request, (await workspace.ContextAsync(run)).TryGet(out var context, out _) ? Masker.For(context, request) : null);
    }
}
