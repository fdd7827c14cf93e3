using System.Diagnostics;
using FunctionsRouter.Core.Accounting;
using FunctionsRouter.Core.Agents;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Failover;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.Steps;
using FunctionsRouter.Core.Telemetry;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Runs;

internal sealed record Note(RunIdentity Run, string Name, RunEvent Event);

internal sealed record Failure(RunIdentity Run, Step Step, RouterError Error, IReadOnlyList<Attempt> Attempts);

internal sealed record PassRequest(RunIdentity Run, PassOrder Order, bool IsQuiet);

internal sealed record PassReport(Pass? Pass, RouterError? Error);

/// <summary>The names, inputs and outputs here are stored with runs in flight.</summary>
internal sealed class RunActivities(
    StepRunner steps,
    AgentTurns turns,
    AgentToolCalls toolCalls,
    AgentEvaluator evaluator,
    Reducer reducer,
    RunWorkspace workspace,
    Bookkeeper books,
    TimeProvider time
)
{
    [Function(nameof(Attempt))]
    public async Task<AttemptReport> Attempt([ActivityTrigger] AttemptOrder order)
    {
        using var span = Trace(order.Run, "run attempt", order.Step.Name);
        return await steps.AttemptAsync(order);
    }

    [Function(nameof(Note))]
    public Task Note([ActivityTrigger] Note note) => workspace.ShelfOf(note.Run).NoteAsync(note.Name, note.Event);

    [Function(nameof(RecordFailure))]
    public async Task RecordFailure([ActivityTrigger] Failure failure)
    {
        if ((await workspace.ContextAsync(failure.Run)).TryGet(out var context, out _))
        {
            context.Record([.. failure.Attempts]);
            books.Record(context, new ChatRequest([]), failure.Error);
        }

        // A run's own error is its orchestration's output. An item's goes where its result would be.
        if (failure.Step.IsQuiet)
        {
            var error = failure.Error.ToJson(context?.Id ?? failure.Run.Id, failure.Attempts);
            await workspace.ShelfOf(failure.Run).PutResultAsync(failure.Step.ResultAt, Wire.Element(new { error }));
        }
    }

    [Function(nameof(PreparePass))]
    public async Task<PassReport> PreparePass([ActivityTrigger] PassRequest request)
    {
        var (run, order, isQuiet) = request;
        using var span = Trace(run, "run reduce", order.Target);
        if (!(await workspace.OpenAsync(run, order.Source)).TryGet(out var source, out var error))
        {
            return new(null, error);
        }

        var shelf = workspace.ShelfOf(run);
        if (!(await reducer.PrepareAsync(source.Context, shelf, source.Request, order)).TryGet(out var pass, out error))
        {
            return new(null, error);
        }

        if (!isQuiet)
        {
            var method = Wire.Name(source.Request.Options.OnOverflow!.Value);
            var detail =
                pass.Pieces > 0
                    ? $"Level {order.Level + 1} of {method} has {pass.Pieces} pieces."
                    : $"Reduced by {method} to fit {pass.Room} tokens.";
            await shelf.NoteAsync($"{order.Target}/level{order.Level}", new(time.GetUtcNow(), "reducing", null, detail));
        }

        return new(pass, null);
    }

    [Function(nameof(AgentStart))]
    public Task<RouterError?> AgentStart([ActivityTrigger] AgentOrder order) => turns.StartAsync(order);

    [Function(nameof(AgentTool))]
    public async Task AgentTool([ActivityTrigger] AgentOrder order)
    {
        using var span = Trace(order.Run, "execute_tool", order.Step);
        await toolCalls.CallAsync(order);
    }

    [Function(nameof(AgentPrepareCheck))]
    public Task AgentPrepareCheck([ActivityTrigger] AgentOrder order) => evaluator.PrepareCheckAsync(order);

    [Function(nameof(AgentAdvance))]
    public Task<TurnEnd> AgentAdvance([ActivityTrigger] AgentOrder order) => turns.AdvanceAsync(order);

    [Function(nameof(AgentFinish))]
    public Task AgentFinish([ActivityTrigger] AgentEnding ending) => turns.FinishAsync(ending);

    private static Activity? Trace(RunIdentity run, string name, string step) =>
        RouterTelemetry
            .StartUnder(run.TraceParent, name, ActivityKind.Internal)
            ?.SetTag("router.run_id", run.Id)
            .SetTag("router.step", step);
}
