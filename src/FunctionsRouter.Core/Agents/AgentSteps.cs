using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Failover;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.Steps;
using FunctionsRouter.Core.Structured;

namespace FunctionsRouter.Core.Agents;

/// <param name="Call">Which of the turn's tool calls is meant.</param>
internal sealed record AgentOrder(RunIdentity Run, AgentSpec Spec, int Turn, int Call = 0)
{
    public string Step => $"turn{Turn}";

    public string Check => $"check{Turn}";
}

internal sealed record AgentEnding(AgentOrder Order, string StopReason, IReadOnlyList<Attempt> Attempts);

/// <summary>The activities of an agent run. Each may repeat without harm.</summary>
internal sealed class AgentSteps(RunWorkspace workspace, ToolBox toolBox, TimeProvider time)
{
    private static readonly OfferedTool Think = new(
        ToolConfig.Think,
        "",
        null,
        "Write down your reasoning or a plan. It changes nothing, and is shown in the run's history.",
        JsonElement.Parse("""{"type": "object", "properties": {"thought": {"type": "string"}}, "required": ["thought"]}""")
    );

    /// <summary>Finds the tools, and writes the first turn's request.</summary>
    public async Task<RouterError?> StartAsync(AgentOrder order)
    {
        if (
            !(await workspace.ContextAsync(order.Run)).TryGet(out var context, out var error)
            || !(await workspace.RequestAsync(order.Run, context.Caller, RunJob.Main)).TryGet(out var request, out error)
        )
        {
            return error;
        }

        List<OfferedTool> tools = [Think];
        foreach (
            var (name, tool) in context.Config.Settings.Tools.Where(entry =>
                context.Caller.MayCall(entry.Key) && order.Spec.Tools?.Contains(entry.Key) != false
            )
        )
        {
            if (!(await toolBox.ListAsync(name, tool)).TryGet(out var offered, out error))
            {
                return error;
            }

            tools.AddRange(offered);
        }

        var shelf = workspace.ShelfOf(order.Run);
        var definitions = tools.Select(tool => new
        {
            type = "function",
            function = new
            {
                tool.Name,
                tool.Description,
                tool.Parameters,
            },
        });
        await shelf.WriteAsync("tools", tools);
        await shelf.PutRequestAsync(order.Step, request.With("tools", Wire.Element(definitions)));
        return null;
    }

    public async Task CallToolAsync(AgentOrder order)
    {
        var (shelf, name) = (workspace.ShelfOf(order.Run), ToolStep(order));
        var call = (await shelf.ResultOfAsync(order.Step)).Get("tool_calls")[order.Call].Get("function");
        var (called, arguments) = (call.Get("name").Text(), JsonText.ParseOrNothing(call.Get("arguments").Text()));
        var tool = (await shelf.ReadAsync<List<OfferedTool>>("tools"))?.Find(tool => tool.Name == called);
        var result = await OnceAsync(
            order,
            name,
            tool?.Source,
            tool?.RemoteName,
            arguments,
            instead: tool is null ? new($"There is no tool '{called}'.", IsError: true)
                : !arguments.IsObject() ? new("The arguments are not a whole JSON object.", IsError: true)
                : called == Think.Name ? new("Noted.", IsError: false)
                : null
        );
        await shelf.NoteAsync(
            name,
            called == Think.Name
                ? new(time.GetUtcNow(), "thought", null, arguments.Get("thought").ToString())
                : new(
                    time.GetUtcNow(),
                    result.IsError ? "tool_failed" : "tool_called",
                    null,
                    $"{called}({Spelling.Shorten($"{arguments}", 300)}): {Spelling.Shorten(result.Text, 300)}"
                )
        );
    }

    /// <summary>Writes the request that has a model judge the turn's answer.</summary>
    public async Task PrepareCheckAsync(AgentOrder order)
    {
        var (shelf, evaluator) = (workspace.ShelfOf(order.Run), order.Spec.Evaluator!);
        var (task, options) = await TaskAsync(shelf);
        var question = $$"""
            Judge whether the answer does the task{{(evaluator.Criteria is null ? "" : $" and meets these criteria: {evaluator.Criteria}")}}
            Reply with JSON alone: {"pass": true or false, "feedback": "what to correct"}
            """;
        var work = Message.Create("user", $"Task:\n{task}\n\nAnswer:\n{await shelf.AnswerOfAsync(order.Step)}");
        await shelf.PutRequestAsync(
            order.Check,
            new([Message.Create("system", question), work])
            {
                Model = evaluator.Model!,
                Options = new() { LocalOnly = options.LocalOnly },
            }
        );
    }

    /// <summary>True if the turn's answer is final. Otherwise writes the next turn's request, with tool results or the evaluator's feedback.</summary>
    public async Task<bool> AdvanceAsync(AgentOrder order)
    {
        var shelf = workspace.ShelfOf(order.Run);
        var result = await shelf.ResultOfAsync(order.Step);
        var (calls, replies) = (result.Get("tool_calls"), new List<Message>());
        foreach (var (index, call) in calls.Items().Index())
        {
            var outcome = (await shelf.ReadAsync<ToolResult>(ToolStep(order with { Call = index })))!;
            replies.Add(
                new(
                    Wire.Element(
                        new
                        {
                            role = "tool",
                            tool_call_id = call.Get("id"),
                            content = outcome.IsError ? $"Error: {outcome.Text}" : outcome.Text,
                        }
                    )
                )
            );
        }

        if (replies.Count == 0 && await FeedbackAsync(order, shelf) is { } feedback)
        {
            replies.Add(Message.Create("user", $"That answer did not pass its check. {feedback}\nGive a corrected answer."));
        }

        if (replies.Count > 0 && (await shelf.RequestOfAsync(order.Step)).TryGet(out var request, out _))
        {
            var said = new JsonObject
            {
                ["role"] = "assistant",
                ["content"] = result.Get("answer").Exists() ? $"{result.Get("answer")}" : null,
                ["tool_calls"] = calls.Node(),
            };
            await shelf.PutRequestAsync(
                (order with { Turn = order.Turn + 1 }).Step,
                request.Append([new(Wire.Element(said.Trimmed())), .. replies])
            );
        }

        return replies.Count == 0;
    }

    /// <summary>Stores the last turn's result as the run's, with the attempts and cost of all turns.</summary>
    public async Task FinishAsync(AgentEnding ending)
    {
        var shelf = workspace.ShelfOf(ending.Order.Run);
        var result = (await shelf.ResultOfAsync(ending.Order.Step)).Editable();
        (result["attempts"], result["cost_usd"]) = (Wire.Element(ending.Attempts).Node(), Attempt.TotalCost(ending.Attempts));
        (result["iterations"], result["stop_reason"]) = (ending.Order.Turn + 1, ending.StopReason);
        await shelf.PutResultAsync(RunJob.Main, Wire.Element(result));
    }

    /// <summary>Null if there is no evaluator, or the answer passes.</summary>
    private async Task<string?> FeedbackAsync(AgentOrder order, RunShelf shelf)
    {
        if (order.Spec.Evaluator is not { } evaluator)
        {
            return null;
        }

        var parts = evaluator.Tool?.Split(ToolBox.Separator, 2);
        var reply = parts is null
            ? await shelf.AnswerOfAsync(order.Check)
            : (
                await OnceAsync(
                    order,
                    $"tool/{order.Check}",
                    parts[0],
                    parts[^1],
                    Wire.Element(new { task = (await TaskAsync(shelf)).Text, answer = await shelf.AnswerOfAsync(order.Step) })
                )
            ).Text;
        var verdict = JsonRepair.Extract(reply);
        var feedback = verdict.Get("pass").IsTrue() ? null : verdict.Get("feedback").Text() ?? reply;
        await shelf.NoteAsync(
            $"{order.Check}/verdict",
            new(
                time.GetUtcNow(),
                "evaluated",
                evaluator.Model,
                feedback is null ? "The answer passes." : $"The answer does not pass. {feedback}"
            )
        );
        return feedback;
    }

    // A call that finished is read back, and never made again.
    private async Task<ToolResult> OnceAsync(
        AgentOrder order,
        string name,
        string? source,
        string? remoteName,
        JsonElement arguments,
        ToolResult? instead = null
    )
    {
        var shelf = workspace.ShelfOf(order.Run);
        if (await shelf.ReadAsync<ToolResult>(name) is { } finished)
        {
            return finished;
        }

        var result =
            instead
            ?? (
                Granted(await workspace.ContextAsync(order.Run), source!) is { } tool
                    ? await toolBox.CallAsync(tool, remoteName, arguments, State.Digest.Of($"{order.Run.Id}/{order.Run.Expires:O}/{name}"))
                    : new("The tool is no longer available to this key.", IsError: true)
            );
        await shelf.WriteAsync(name, result);
        return result;
    }

    private static ToolConfig? Granted(Result<RequestContext> found, string source) =>
        found.TryGet(out var context, out _) && context.Caller.MayCall(source)
            ? context.Config.Settings.Tools.GetValueOrDefault(source)
            : null;

    private static async Task<(string Text, RouteOptions Options)> TaskAsync(RunShelf shelf) =>
        (await shelf.RequestOfAsync(RunJob.Main)).TryGet(out var request, out _)
            ? (Excerpt.Of(request.Messages.LastOrDefault(message => message.IsUser, request.Messages[^1]), 8000), request.Options)
            : ("", RouteOptions.None);

    private static string ToolStep(AgentOrder order) => $"tool/{order.Step}/{order.Call}";
}
