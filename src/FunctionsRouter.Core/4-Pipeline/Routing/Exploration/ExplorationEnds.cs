using System.Text;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Privacy;
using FunctionsRouter.Core.Steps;

namespace FunctionsRouter.Core.Routing;

/// <summary>How an exploration begins, from a prompt that is too long, and how its last turn becomes the answer.</summary>
internal sealed class ExplorationEnds(RoutePlanner planner, TimeProvider time)
{
    /// <summary>In tokens. Every turn pays for the prompt again, so it is kept short even where the window is large.</summary>
    private const int PreferredPrompt = 6000;

    private const string ForFindings = "Do not give the final answer. Reply with all that the long text says which is needed for it.";

    public async Task<ExplorationOutcome> StartAsync(RequestContext context, IStepStore stepStore, ChatRequest source, ExplorationTask task)
    {
        var room = (planner.LargestRoom(context, source) ?? source.Size.Estimate * 2 / 3) >> task.Round;

        // The ends of the question are cut from the masked text, so that no private value is cut through.
        var masker = context.Privacy == PrivacyAction.Mask ? Masker.For(context, source) : null;
        source = masker?.Mask(source) ?? source;
        var restoring = masker is null ? stepStore : new MaskedSteps(stepStore, masker);
        var taken = ReduciblePrompt.Of(source, Math.Min(PreferredPrompt, room / 2));
        taken = taken.Error is null ? taken : ReduciblePrompt.Of(source, room * 3 / 4);
        if (!taken.TryGet(out var prompt, out var error))
        {
            return new(error);
        }

        var (text, ranges) = Gather(prompt, masker);
        var state = new BranchState(task.Branch, "1", Depth: 0, 0, text.Length, (int)(room * ReduciblePrompt.SafeShare));
        var standIns = ranges.Select(range =>
            ExplorationPrompts.StandIn(
                range.Start,
                range.End,
                new TextTools(context, text, range.Start, range.End, state.ResultLength() / ranges.Count, time).Outline()
            )
        );
        var frame = WithoutOtherEnds(prompt)
            .With(standIns)
            .Noting(notes => notes with { Reduction = new(OverflowMethod.Recursive, source.Size.Estimate, 0, 0, 0) });
        var first = FirstTurn(frame).WithTools(mayAsk: (source.Options.Recursion ?? new()).MaxDepth > 0);
        await Task.WhenAll(
            stepStore.WriteAsync($"text/{task.Branch}", text),
            stepStore.WriteAsync($"branch/{task.Branch}", state with { Given = first.Messages.Count }),
            restoring.PutRequestAsync($"{task.Branch}/frame", frame),
            restoring.PutRequestAsync(ExplorationTask.StepOf(task.Branch, 0), task.IsLast ? first.AsLastTurn() : first)
        );
        return new() { Event = new("exploring", state.Path, $"The model gets tools in place of a text of {text.Length} characters.") };
    }

    public static async Task<ExplorationOutcome> FinishAsync(RequestContext context, IStepStore stepStore, ExplorationTask task)
    {
        if (
            !(await stepStore.RequestOfAsync($"{task.Branch}/frame")).TryGet(out var frame, out var error)
            || !(await stepStore.WholeAnswerOfAsync(ExplorationTask.StepOf(task.Branch, task.Turn))).TryGet(out var answer, out error)
        )
        {
            return new(error);
        }

        var findings = Message.Create("user", $"What was found in the long text:\n{answer.Reply.First.Text}\n\nNow answer the request.");
        var reduced = NeedsLastCall(frame) ? frame.Append(findings) : frame;
        var report = frame.Notes!.Reduction! with { ReducedTokens = reduced.Size.Estimate, Passes = task.Turn + 1, Pieces = task.Calls };
        reduced = reduced.Noting(notes => notes with { Reduction = report });
        await (
            NeedsLastCall(frame)
                ? stepStore.PutRequestAsync(task.Branch, reduced)
                : stepStore.PutAnswerAsync(task.Source, answer with { Routed = answer.Routed with { Notes = reduced.Notes } }, context)
        );
        return new() { HasStep = NeedsLastCall(frame) };
    }

    /// <summary>A turn cannot also serve the caller's own tools, a check or a split. The turns then take notes for one ordinary call.</summary>
    private static bool NeedsLastCall(ChatRequest frame) =>
        frame.NeedsOneCall || frame.Options is { Evaluator: not null } or { SplitSchema: true };

    private static ChatRequest FirstTurn(ChatRequest frame)
    {
        var turn = frame.WithoutNative() with { Options = frame.Options.ForStep(), Original = null };
        return NeedsLastCall(frame)
            ? turn.Aside("", "", model: null, Explorer.NotesTokens) with
            {
                Messages = [.. turn.Messages, Message.Create("user", ForFindings)],
            }
            : turn with
            {
                Parameters = turn.Parameters.Where(parameter => parameter.Key != "tool_choice").ToDictionary(),
            };
    }

    private static (string Text, List<(int Start, int End)> Ranges) Gather(ReduciblePrompt prompt, Masker? masker)
    {
        var (text, ranges) = (new StringBuilder(), new List<(int, int)>());
        foreach (var part in prompt.Texts)
        {
            var start = text.Append(text.Length == 0 ? "" : "\n\n").Length;
            var whole = part.Head + part.Body + part.Tail;
            ranges.Add((start, text.Append(masker?.Restore(whole) ?? whole).Length));
        }

        return (text.ToString(), ranges);
    }

    // Only the last user message holds the question, at one of its ends.
    private static ReduciblePrompt WithoutOtherEnds(ReduciblePrompt prompt)
    {
        var asking = prompt.Request.Messages.ToList().FindLastIndex(message => message.IsUser);
        return prompt with { Texts = [.. prompt.Texts.Select(text => text.Message == asking ? text : text with { Head = "", Tail = "" })] };
    }
}
