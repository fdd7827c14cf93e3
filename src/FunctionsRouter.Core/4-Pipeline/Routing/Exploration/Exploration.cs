using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Steps;

namespace FunctionsRouter.Core.Routing;

/// <summary>
/// `on_overflow: "recursive"`: a model works through a long text with tools, and each sub-question is such a conversation again.
/// Orchestrations replay this, so it does no I/O of its own.
/// </summary>
internal sealed class Exploration(IExplorationSteps steps, string source, RecursionOptions bounds)
{
    public const string Purpose = "exploration";
    public const int MaxCallsInATurn = 8;

    private const int MaxRounds = 3;

    // Every open branch has one call set aside for its answer, so running out ends each of them in good order.
    private int _callsLeft = bounds.MaxCalls;
    private int _calls;

    private IExplorationSteps Steps => steps;

    private string Source => source;

    private RecursionOptions Bounds => bounds;

    /// <summary>Answers a prompt that is too long, by the method that it asks for.</summary>
    public static Task<RouterError?> OrReduceAsync(IExplorationSteps steps, string step, RouteOptions options) =>
        options.OnOverflow == OverflowMethod.Recursive
            ? new Exploration(steps, step, options.Recursion ?? new()).AnswerAsync()
            : Overflow.AnswerAsync(steps, step);

    private async Task<RouterError?> AnswerAsync()
    {
        RouterError? error = null;
        for (var round = 0; round < MaxRounds && TryTakeCall(); round++)
        {
            error = await AnswerAsync(round);
            if (error?.Code != ErrorCode.ContextLengthExceeded)
            {
                break;
            }
        }

        return error;
    }

    private async Task<RouterError?> AnswerAsync(int round)
    {
        var root = new Branch(this, $"{source}.explore{round}");
        var error = (await steps.DoAsync(root.TaskOf(ExplorationAction.Start) with { Round = round, IsLast = root.PlanTurn(0) })).Error;
        if (error is not null || !(await root.RunAsync()).TryGet(out var turn, out error))
        {
            return error;
        }

        var finished = await steps.DoAsync(root.TaskOf(ExplorationAction.Finish, turn) with { Calls = _calls });
        return finished.Error ?? await (finished.HasStep ? steps.CallAsync(root.Name, purpose: null) : steps.AdoptAsync(source));
    }

    private bool TryTakeCall()
    {
        if (Interlocked.Decrement(ref _callsLeft) >= 0)
        {
            return true;
        }

        GiveBackCall();
        return false;
    }

    private void GiveBackCall() => Interlocked.Increment(ref _callsLeft);

    private async Task CallToolAsync(ExplorationTask task)
    {
        var child = new Branch(this, task.Child());
        var mayAsk = TryTakeCall();
        var asked = await steps.DoAsync(task with { MayAsk = mayAsk, IsLast = !mayAsk || child.PlanTurn(0) });
        if (!asked.HasStep)
        {
            if (mayAsk)
            {
                child.GiveBackUnused();
                GiveBackCall();
            }

            return;
        }

        (await child.RunAsync()).TryGet(out var turn, out var error);
        await steps.DoAsync(task with { Action = ExplorationAction.Return, AnsweredAt = turn, Failure = error?.Message });
    }

    private sealed class Branch(Exploration tree, string name) : ITurns
    {
        private string? _limit;

        public string Name => name;

        public int CallsAtOnce => 4;

        public ExplorationTask TaskOf(ExplorationAction action, int turn = 0, int call = 0) => new(action, tree.Source, name, turn, call);

        /// <summary>True if the turn must be the last.</summary>
        public bool PlanTurn(int turn) =>
            (
                _limit =
                    turn + 1 >= tree.Bounds.MaxIterations ? "max_iterations"
                    : tree.TryTakeCall() ? null
                    : "max_calls"
            )
                is not null;

        public void GiveBackUnused()
        {
            if (_limit is null)
            {
                tree.GiveBackCall();
            }
        }

        /// <summary>The turn that holds its answer.</summary>
        public async Task<Result<int>> RunAsync()
        {
            var ended = await TurnLoop.RunAsync(this);
            GiveBackUnused();
            return ended.Then<int>(last =>
                last.Limit is null
                    ? last.Turn
                    : new RouterError(
                        ErrorCode.AgentLimitReached,
                        $"The model was still calling tools at recursion.{last.Limit}. Raise it, or use another on_overflow."
                    )
            );
        }

        public async Task<Result<int>> AskAsync(int turn)
        {
            Interlocked.Increment(ref tree._calls);
            return (await tree.Steps.TakeTurnAsync(ExplorationTask.StepOf(name, turn))).Then<int>(calls =>
                Math.Min(calls, MaxCallsInATurn)
            );
        }

        public string? LimitAfter(int turn) => _limit;

        public Task CallToolAsync(int turn, int call) => tree.CallToolAsync(TaskOf(ExplorationAction.Call, turn, call));

        public async Task<Result<bool>> AdvanceAsync(int turn, int calls) =>
            calls == 0 ? true
            : (await tree.Steps.DoAsync(TaskOf(ExplorationAction.Advance, turn) with { IsLast = PlanTurn(turn + 1) })).Error is { } error
                ? error
            : false;
    }
}
