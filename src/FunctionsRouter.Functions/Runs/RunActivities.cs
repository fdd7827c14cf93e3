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
    AgentSteps agent,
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
        var (run, order, shelf) = (request.Run, request.Order, workspace.ShelfOf(request.Run));
        using var span = Trace(run, "run reduce", order.Target);
        if (
            !(await workspace.ContextAsync(run)).TryGet(out var context, out var error)
            || !(await workspace.RequestAsync(run, context.Caller, order.Source)).TryGet(out var source, out error)
            || !(await reducer.PrepareAsync(context, shelf, source, order)).TryGet(out var pass, out error)
        )
        {
            return new(null, error);
        }

        var method = Wire.Name(source.Options.OnOverflow!.Value);
        var detail =
            pass.Pieces > 0
                ? $"Level {order.Level + 1} of {method} has {pass.Pieces} pieces."
                : $"Reduced by {method} to fit {pass.Room} tokens.";
        await (
            request.IsQuiet
                ? Task.CompletedTask
                : shelf.NoteAsync($"{order.Target}/level{order.Level}", new(time.GetUtcNow(), "reducing", null, detail))
        );
        return new(pass, null);
    }

    [Function(nameof(AgentStart))]
    public Task<RouterError?> AgentStart([ActivityTrigger] AgentOrder order) => agent.StartAsync(order);

    [Function(nameof(AgentTool))]
    public async Task AgentTool([ActivityTrigger] AgentOrder order)
    {
        using var span = Trace(order.Run, "execute_tool", order.Step);
        await agent.CallToolAsync(order);
    }

    [Function(nameof(AgentPrepareCheck))]
    public Task AgentPrepareCheck([ActivityTrigger] AgentOrder order) => agent.PrepareCheckAsync(order);

    [Function(nameof(AgentAdvance))]
    public Task<bool> AgentAdvance([ActivityTrigger] AgentOrder order) => agent.AdvanceAsync(order);

    [Function(nameof(AgentFinish))]
    public Task AgentFinish([ActivityTrigger] AgentEnding ending) => agent.FinishAsync(ending);

    private static Activity? Trace(RunIdentity run, string name, string step) =>
        RouterTelemetry
            .StartUnder(run.TraceParent, name, ActivityKind.Internal)
            ?.SetTag("router.run_id", run.Id)
            .SetTag("router.step", step);
}
