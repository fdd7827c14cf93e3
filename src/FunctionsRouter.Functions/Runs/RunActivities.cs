using FunctionsRouter.Core.Accounting;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.Steps;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Runs;

internal sealed record Note(RunIdentity Run, string Name, RunEvent Event);

internal sealed record Failure(RunIdentity Run, Step Step, RouterError Error, IReadOnlyList<Attempt> Attempts);

/// <summary>The names, inputs and outputs here are stored with runs in flight.</summary>
internal sealed class RunActivities(StepRunner steps, RunWorkspace workspace, UsageRecorder recorder)
{
    [Function(nameof(Attempt))]
    public async Task<AttemptReport> Attempt([ActivityTrigger] AttemptInput input)
    {
        using var span = input.Run.StartSpan("run attempt", input.Step.Name);
        return await steps.AttemptAsync(input);
    }

    [Function(nameof(Note))]
    public Task Note([ActivityTrigger] Note note) => workspace.StoreOf(note.Run).NoteAsync(note.Name, note.Event);

    [Function(nameof(RecordFailure))]
    public async Task RecordFailure([ActivityTrigger] Failure failure)
    {
        if (failure.Error.Code == ErrorCode.Cancelled)
        {
            return;
        }
        if ((await workspace.ContextAsync(failure.Run)).TryGet(out var context, out _))
        {
            context.Record([.. failure.Attempts]);
            recorder.Record(context, new ChatRequest([]), failure.Error);
        }

        // A run's own error is its orchestration's output. An item's goes where its result would be.
        if (failure.Step.IsQuiet)
        {
            var error = failure.Error.ToJson(context?.Id ?? failure.Run.Id, failure.Attempts);
            await workspace.StoreOf(failure.Run).PutResultAsync(failure.Step.ResultAt, RouterJson.Element(new { error }));
        }
    }
}
