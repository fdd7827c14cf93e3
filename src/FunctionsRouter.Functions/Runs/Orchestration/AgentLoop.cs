using FunctionsRouter.Core.Agents;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.Steps;

namespace FunctionsRouter.Functions.Runs.Orchestration;

/// <summary>An agent's turns, each part of them an activity: route the turn, then run its tool calls or check its answer.</summary>
internal sealed class AgentLoop(RunContext run) : ITurns
{
    private readonly List<Attempt> _attempts = [];
    private readonly AgentSpec _spec = run.Job.Agent!;

    public int CallsAtOnce => _spec.MaxParallelCalls;

    public async Task<RunOutput> RunAsync()
    {
        var error = await run.CallAsync<RouterError?>(nameof(AgentActivities.AgentStart), Input(0));
        if (error is not null || !(await TurnLoop.RunAsync(this)).TryGet(out var last, out error))
        {
            return new(error, _attempts);
        }

        await run.CallAsync(
            nameof(AgentActivities.AgentFinish),
            new AgentEnding(Input(last.Turn), last.Limit ?? "final_answer", _attempts)
        );
        var message = $"The agent reached {last.Limit} without a final answer. The result holds its last turn.";
        return last.Limit is null ? new(null, []) : new(new(ErrorCode.AgentLimitReached, message), _attempts);
    }

    public Task<Result<int>> AskAsync(int turn) => RouteAsync(new(Input(turn).Step, Input(turn).Step) { IsNewRequest = turn > 0 });

    public string? LimitAfter(int turn) =>
        _attempts.Sum(attempt => attempt.CostUsd) >= _spec.MaxCostUsd ? "max_cost_usd"
        : turn + 1 >= _spec.MaxIterations ? "max_iterations"
        : null;

    public Task CallToolAsync(int turn, int call)
    {
        run.Report($"Turn {turn + 1} makes tool call {call + 1}.");
        return run.CallAsync(nameof(AgentActivities.AgentTool), Input(turn) with { Call = call });
    }

    public async Task<Result<bool>> AdvanceAsync(int turn, int calls)
    {
        var input = Input(turn);
        if (calls == 0 && _spec.Evaluator?.Model is not null)
        {
            await run.CallAsync(nameof(AgentActivities.AgentPrepareCheck), input);
            if ((await RouteAsync(new(input.Check, input.Check, AnswerChecks.Purpose) { IsNewRequest = true })).Error is { } failure)
            {
                return failure;
            }
        }

        var (isFinal, error) = await run.CallAsync<TurnEnd>(nameof(AgentActivities.AgentAdvance), input);
        return error is null ? isFinal : error;
    }

    private AgentInput Input(int turn) => new(run.Job.Run, _spec, turn);

    private async Task<Result<int>> RouteAsync(Step step)
    {
        var driver = new StepDriver(run, step, []);
        var error = await driver.AnswerAsync();
        _attempts.AddRange(driver.Attempts);
        return error is null ? driver.Last.ToolCalls : error;
    }
}
