using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.Steps;
using FunctionsRouter.Core.Structured;

namespace FunctionsRouter.Core.Agents;

/// <summary>Has a model or a tool judge an agent's answer.</summary>
internal sealed class AgentEvaluator(RunWorkspace workspace, AgentToolCalls toolCalls, TimeProvider time)
{
    private const int MaxTaskLength = 8000;

    /// <summary>Writes the request that has a model judge the turn's answer.</summary>
    public async Task PrepareCheckAsync(AgentInput input)
    {
        var stepStore = workspace.StoreOf(input.Run);
        var evaluator = input.Spec.Evaluator!;
        var (task, options) = await TaskAsync(stepStore);
        var criteria = evaluator.Criteria is null ? "" : $" and meets these criteria: {evaluator.Criteria}";
        var question = $$"""
            Judge whether the answer does the task{{criteria}}
            Reply with JSON alone: {"pass": true or false, "feedback": "what to correct"}
            """;
        var work = $"Task:\n{task}\n\nAnswer:\n{await stepStore.AnswerOfAsync(input.Step)}";
        var request = new ChatRequest([Message.Create("system", question), Message.Create("user", work)])
        {
            Model = evaluator.Model!,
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
        var (reply, hasFailed) = evaluator.Tool is { } tool
            ? await AskToolAsync(input, stepStore, tool)
            : new(await stepStore.AnswerOfAsync(input.Check), IsError: false);
        if (hasFailed)
        {
            return new RouterError(ErrorCode.ToolUnavailable, $"The evaluator '{evaluator.Tool}' failed: {Spelling.Shorten(reply, 300)}");
        }

        var verdict = JsonRepair.Extract(reply);
        var feedback = verdict.Get("pass").IsTrue() ? "" : $"The answer does not pass its check. {verdict.Get("feedback").Text() ?? reply}";
        var detail = feedback.Length == 0 ? "The answer passes." : feedback;
        await stepStore.NoteAsync($"{input.Check}/verdict", new(time.GetUtcNow(), "evaluated", evaluator.Model, detail));
        return feedback;
    }

    private async Task<ToolResult> AskToolAsync(AgentInput input, RunStore stepStore, string tool)
    {
        var (task, _) = await TaskAsync(stepStore);
        var arguments = RouterJson.Element(new { task, answer = await stepStore.AnswerOfAsync(input.Step) });
        var parts = tool.Split(ToolConfig.Separator, 2);
        return await toolCalls.CallAsync(input.Run, $"tool/{input.Check}", source: parts[0], remoteName: parts[^1], arguments);
    }

    private static async Task<(string Text, RouteOptions Options)> TaskAsync(RunStore stepStore)
    {
        if (!(await stepStore.RequestOfAsync(RunJob.Main)).TryGet(out var request, out _))
        {
            return ("", RouteOptions.None);
        }

        var asked = request.Messages.LastOrDefault(message => message.IsUser, request.Messages[^1]);
        return (Excerpt.Of(asked, MaxTaskLength), request.Options);
    }
}
