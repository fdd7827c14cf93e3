using System.Text.Json.Serialization;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Runs;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Runs;

internal sealed record PassRequest(RunIdentity Run, [property: JsonPropertyName("order")] PassInput Input, bool IsQuiet);

internal sealed record PassReport(Pass? Pass, RouterError? Error);

internal sealed record ExploreRequest(RunIdentity Run, ExplorationTask Task, bool IsQuiet);

/// <summary>The names, inputs and outputs here are stored with runs in flight.</summary>
internal sealed class ReductionActivities(Reducer reducer, Explorer explorer, RunWorkspace workspace, TimeProvider time)
{
    [Function(nameof(PreparePass))]
    public async Task<PassReport> PreparePass([ActivityTrigger] PassRequest request)
    {
        var (run, input, isQuiet) = request;
        using var span = run.StartSpan("run reduce", input.Target);
        if (!(await workspace.OpenAsync(run, input.Source)).TryGet(out var source, out var error))
        {
            return new(null, error);
        }

        var stepStore = workspace.StoreOf(run);
        if (
            !(
                await reducer.PrepareAsync(source.Context, stepStore, await stepStore.AsRewrittenAsync(input.Source, source.Request), input)
            ).TryGet(out var pass, out error)
        )
        {
            return new(null, error);
        }

        if (!isQuiet)
        {
            var method = RouterJson.Name(source.Request.Options.OnOverflow!.Value);
            var detail =
                pass.Pieces > 0
                    ? $"Level {input.Level + 1} of {method} has {pass.Pieces} pieces."
                    : $"Reduced by {method} to fit {pass.Room} tokens.";
            await stepStore.NoteAsync($"{input.Target}/level{input.Level}", new(time.GetUtcNow(), "reducing", null, detail));
        }

        return new(pass, null);
    }

    [Function(nameof(Explore))]
    public async Task<ExplorationOutcome> Explore([ActivityTrigger] ExploreRequest request)
    {
        var (run, task, isQuiet) = request;
        using var span = run.StartSpan("run explore", task.Branch);

        // Only the start reads the long request. The small one of a turn has the same guards.
        var isStart = task.Action == ExplorationAction.Start;
        if (
            !(await workspace.OpenAsync(run, isStart ? task.Source : ExplorationTask.StepOf(task.Branch, task.Turn))).TryGet(
                out var step,
                out var error
            )
        )
        {
            return new(error);
        }

        var stepStore = workspace.StoreOf(run);
        var outcome = await explorer.DoAsync(
            step.Context,
            stepStore,
            task,
            isStart ? await stepStore.AsRewrittenAsync(task.Source, step.Request) : null
        );
        if (!isQuiet && outcome.Event is { } what)
        {
            await stepStore.NoteAsync(
                $"{task.Child()}/{task.Action}",
                new(time.GetUtcNow(), what.Event, null, what.Detail) { Path = what.Path }
            );
        }

        await workspace.CleanUpIfDeletedAsync(run);
        return outcome with { Event = null };
    }
}
