using System.Globalization;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Privacy;
using FunctionsRouter.Core.Steps;
using FunctionsRouter.Core.Tools;

namespace FunctionsRouter.Core.Routing;

/// <summary>Does the work between an exploration's model calls. No code of a model's is run: it can only search, read and ask.</summary>
internal sealed class Explorer(ExplorationEnds ends, RoutePlanner planner, TimeProvider time)
{
    /// <summary>The output limit of a turn that only takes notes, where a cap on cost calls for one.</summary>
    public const int NotesTokens = 1000;

    /// <summary>A longer range is explored in its turn, even if a model could hold it.</summary>
    private const int LongestShownRange = 100_000;

    private const int LongestQuestion = 2000;
    private const int QuotedLength = 300;

    /// <param name="source">The request that is too long. Only the start is given it.</param>
    public async Task<ExplorationOutcome> DoAsync(RequestContext context, IStepStore stepStore, ExplorationTask task, ChatRequest? source)
    {
        if (task.Action is ExplorationAction.Start or ExplorationAction.Finish)
        {
            return await (
                source is null ? ExplorationEnds.FinishAsync(context, stepStore, task) : ends.StartAsync(context, stepStore, source, task)
            );
        }

        var step = ExplorationTask.StepOf(task.Branch, task.Turn);
        var (state, message) = (await stepStore.ReadAsync<BranchState>($"branch/{task.Branch}"), await stepStore.MessageOfAsync(step));
        if (state is null || !message.Exists() || !(await stepStore.RequestOfAsync(step)).TryGet(out var request, out _))
        {
            return new(StepAnswers.Gone);
        }

        var turn = new Turn(stepStore, task, state, request, message);
        return await (
            task.Action switch
            {
                ExplorationAction.Call => CallAsync(context, turn),
                ExplorationAction.Return => ReturnAsync(context, turn),
                _ => AdvanceAsync(turn),
            }
        );
    }

    private async Task<ExplorationOutcome> CallAsync(RequestContext context, Turn turn)
    {
        if (await turn.Store.ReadAsync<string>($"text/{turn.State.Root}") is not { } text)
        {
            return new(StepAnswers.Gone);
        }

        var call = turn.Message.Get("tool_calls")[turn.Task.Call].Get("function");
        var (name, arguments) = (call.Get("name").Text(), JsonText.ParseOrNothing(call.Get("arguments").Text()));
        int? Position(string field) =>
            double.TryParse($"{arguments.Get(field)}", CultureInfo.InvariantCulture, out var at) ? (int)at : null;
        var tools = new TextTools(context, text, turn.State.Start, turn.State.End, turn.State.ResultLength(), time);
        var (question, range) = (arguments.Get("question").Text(), tools.Within(Position("start"), Position("end")));
        var mayDescend = turn.State.Depth < turn.Bounds.MaxDepth;
        var result = name switch
        {
            _ when !arguments.IsObject() => Failed("The arguments are not a whole JSON object."),
            ExplorationPrompts.Search => tools.Search(arguments.Get("pattern").Text(), Position("start")),
            ExplorationPrompts.Read => tools.Read(Position("start"), Position("end")),
            ExplorationPrompts.Ask when mayDescend => string.IsNullOrWhiteSpace(question) || question.Length > LongestQuestion
                ? Failed($"'question' must have 1 to {LongestQuestion} characters.")
            : !turn.Task.MayAsk ? Failed("No call is left for a sub-question.")
            : range.Error is { } empty ? Failed(empty.Message)
            : null,
            _ => Failed($"There is no tool '{name}'."),
        };
        var described = $"{name}({Spelling.Shorten($"{arguments}", QuotedLength)})";
        if (result is null && range.TryGet(out var asked, out _))
        {
            await AskAsync(context, turn, question!, text, asked.Start, asked.End);
            return new() { HasStep = true, Event = new("asked", turn.ChildPath, described) };
        }

        return await KeepAsync(turn, result!, turn.State.Path, described);
    }

    private async Task AskAsync(RequestContext context, Turn turn, string question, string text, int start, int end)
    {
        var named = turn.Bounds.Model;
        var isBarred =
            context.Config.ModelsCalled(named) is { Count: > 0 } members
            && members.All(member => context.Scope.Forbids(member) is not null);
        ChatRequest About(string shown) =>
            turn.Request.Aside(
                ExplorationPrompts.OfSubQuestion,
                $"{shown}\n\nThe question: {question}",
                isBarred ? null : named,
                NotesTokens
            ) with
            {
                Notes = isBarred ? new PromptNotes().Telling("'recursion.model' was left out: this request may not use that model.") : null,
            };

        var request = About(context.Slice(text, start, start + Passages.StartLength(text.AsSpan(start..end), LongestShownRange)));
        var room = planner.LargestRoom(context, request) * ReduciblePrompt.SafeShare;
        var state = new BranchState(
            turn.State.Root,
            turn.ChildPath,
            turn.State.Depth + 1,
            start,
            end,
            (int)(room ?? Math.Min(turn.State.Room, request.Size.Estimate))
        );
        if (room is not null || end - start > LongestShownRange)
        {
            var outline = new TextTools(context, text, start, end, state.ResultLength(), time).Outline();
            request = About(ExplorationPrompts.StandIn(start, end, outline)).WithTools(mayAsk: state.Depth < turn.Bounds.MaxDepth);
            request = turn.Task.IsLast ? request.AsLastTurn() : request;
        }

        await turn.Store.WriteAsync($"branch/{turn.Task.Child()}", state with { Given = request.Messages.Count });
        await turn.Store.PutRequestAsync(ExplorationTask.StepOf(turn.Task.Child(), 0), request);
    }

    private static async Task<ExplorationOutcome> ReturnAsync(RequestContext context, Turn turn)
    {
        var answer = await turn.Store.MessageOfAsync(ExplorationTask.StepOf(turn.Task.Child(), turn.Task.AnsweredAt));
        var whole = turn.Task.Failure ?? $"{answer.Get("content").Or(answer.Get("refusal"))}";
        var kept = Passages.StartLength(whole, turn.State.ResultLength());
        var text = kept == whole.Length ? whole : $"{context.Slice(whole, 0, kept)} [...]";
        return await KeepAsync(turn, new(text, IsError: turn.Task.Failure is not null), turn.ChildPath, "The sub-question");
    }

    private static async Task<ExplorationOutcome> AdvanceAsync(Turn turn)
    {
        List<Message> added = [new(turn.Message)];
        foreach (var (index, call) in turn.Message.Get("tool_calls").Items().Index())
        {
            var result =
                index < Exploration.MaxCallsInATurn
                    ? await turn.Store.ReadAsync<ToolResult>($"tool/{(turn.Task with { Call = index }).Child()}")
                    : null;
            added.Add((result ?? Failed($"A turn may make {Exploration.MaxCallsInATurn} calls.")).Answering(call));
        }

        var next = turn.Request.Append(added).Within(turn.State.Room, turn.State.Given);
        await turn.Store.PutRequestAsync(
            ExplorationTask.StepOf(turn.Task.Branch, turn.Task.Turn + 1),
            turn.Task.IsLast ? next.AsLastTurn() : next
        );
        return new();
    }

    private static async Task<ExplorationOutcome> KeepAsync(Turn turn, ToolResult result, string path, string what)
    {
        await turn.Store.WriteAsync($"tool/{turn.Task.Child()}", result);
        return new()
        {
            Event = new(result.IsError ? "tool_failed" : "tool_called", path, $"{what}: {Spelling.Shorten(result.Text, QuotedLength)}"),
        };
    }

    private static ToolResult Failed(string why) => new(why, IsError: true);

    /// <param name="Message">What the model said to <paramref name="Request"/>.</param>
    private sealed record Turn(IStepStore Store, ExplorationTask Task, BranchState State, ChatRequest Request, JsonElement Message)
    {
        public RecursionOptions Bounds => Request.Options.Recursion ?? new();

        public string ChildPath => $"{State.Path}/{Task.Turn + 1}.{Task.Call + 1}";
    }
}
