using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.Steps;
using FunctionsRouter.Core.Tools;

namespace FunctionsRouter.Core.Agents;

/// <summary>An agent's conversation: its first request, each next one, and its result.</summary>
internal sealed class AgentTurns(RunWorkspace workspace, AgentToolCalls toolCalls, AgentEvaluator evaluator)
{
    /// <summary>Finds the tools, and writes the first turn's request.</summary>
    public async Task<RouterError?> StartAsync(AgentInput input)
    {
        if (!(await workspace.OpenAsync(input.Run, RunJob.Main)).TryGet(out var main, out var error))
        {
            return error;
        }

        if (!(await toolCalls.OfferAsync(input, main.Context)).TryGet(out var tools, out error))
        {
            return error;
        }

        var request = main.Request.With("tools", RouterJson.Element(tools.Select(Definition)));
        await workspace.StoreOf(input.Run).PutRequestAsync(input.Step, request);
        return null;
    }

    /// <summary>Unless the answer is final, writes the next turn's request, with tool results or the evaluator's feedback.</summary>
    public async Task<TurnEnd> AdvanceAsync(AgentInput input)
    {
        var stepStore = workspace.StoreOf(input.Run);
        var result = await stepStore.ResultOfAsync(input.Step);
        var replies = new List<Message>();
        foreach (var (index, call) in result.Get("tool_calls").Items().Index())
        {
            replies.Add((await toolCalls.ResultOfAsync(input with { Call = index })).Answering(call));
        }

        if (replies.Count == 0)
        {
            if (!(await evaluator.FeedbackAsync(input)).TryGet(out var feedback, out var error) || feedback.Length == 0)
            {
                return new(IsFinal: true, error);
            }

            replies.Add(Message.Create("user", $"{feedback}\nGive a corrected answer."));
        }

        // A prompt that had to be reduced goes on in its reduced form, so that the reduction is paid for once.
        var answered = await stepStore.ReadAsync<string>(StepResults.ReducedStepOf(input.Step)) ?? input.Step;
        if ((await stepStore.RequestOfAsync(answered)).TryGet(out var request, out _))
        {
            var next = input with { Turn = input.Turn + 1 };
            await stepStore.PutRequestAsync(
                next.Step,
                (await stepStore.AsRewrittenAsync(answered, request)).Append([AssistantMessage(result), .. replies])
            );
        }

        return new(IsFinal: false, null);
    }

    /// <summary>Stores the last turn's result as the run's, with the attempts and cost of all turns.</summary>
    public async Task FinishAsync(AgentEnding ending)
    {
        var stepStore = workspace.StoreOf(ending.Input.Run);
        var result = (await stepStore.ResultOfAsync(ending.Input.Step)).Editable();
        result["attempts"] = RouterJson.Element(ending.Attempts).Node();
        result["cost_usd"] = Attempt.TotalCost(ending.Attempts);
        result["iterations"] = ending.Input.Turn + 1;
        result["stop_reason"] = ending.StopReason;
        await stepStore.PutResultAsync(RunJob.Main, RouterJson.Element(result));
    }

    private static JsonElement Definition(OfferedTool tool)
    {
        var function = new
        {
            tool.Name,
            tool.Description,
            tool.Parameters,
        };
        return RouterJson.Element(new { type = "function", function });
    }

    private static Message AssistantMessage(JsonElement result)
    {
        var message = new JsonObject
        {
            ["role"] = "assistant",
            ["content"] = result.Get("answer").Exists() ? $"{result.Get("answer")}" : null,
            ["tool_calls"] = result.Get("tool_calls").Node(),
        };
        return new(RouterJson.Element(message.Trimmed()));
    }
}
