using FunctionsRouter.Core.Agents;
using FunctionsRouter.Core.Failover;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.Steps;

namespace FunctionsRouter.Functions.Runs.Orchestration;

/// <summary>Reason and act: route a turn, run its tool calls or check its answer, and go round until there is a final answer or a limit is reached.</summary>
internal sealed class AgentLoop(RunScope run)
{
    private readonly List<Attempt> _attempts = [];

    public async Task<RunOutput> RunAsync()
    {
        var spec = run.Job.Agent!;
        var order = new AgentOrder(run.Job.Run, spec, 0);
        var error = await run.CallAsync<RouterError?>(nameof(RunActivities.AgentStart), order);
        for (; error is null; order = order with { Turn = order.Turn + 1 })
        {
            (error, var calls) = await RouteAsync(new(order.Step, order.Step) { IsNewRequest = order.Turn > 0 });
            var limit =
                _attempts.Sum(attempt => attempt.CostUsd) >= spec.MaxCostUsd ? "max_cost_usd"
                : order.Turn + 1 >= spec.MaxIterations ? "max_iterations"
                : null;

            // Tools act on the world, so they are not called when no turn is left to read their results.
            if (error is null && calls > 0 && limit is not null)
            {
                return await EndAsync(order, limit);
            }

            error ??= calls > 0 ? await CallToolsAsync(order, calls) : await CheckAsync(order);
            if (error is not null)
            {
                break;
            }

            (var isFinal, error) = await run.CallAsync<TurnEnd>(nameof(RunActivities.AgentAdvance), order);
            if (error is null && (isFinal || limit is not null))
            {
                return await EndAsync(order, isFinal ? null : limit);
            }
        }

        return new(error, _attempts);
    }

    private Task<RouterError?> CallToolsAsync(AgentOrder order, int calls)
    {
        run.Tell($"Turn {order.Turn + 1} calls {calls} tools.");
        return Workers.RunAsync(
            calls,
            order.Spec.MaxParallelCalls,
            async index =>
            {
                await run.CallAsync(nameof(RunActivities.AgentTool), order with { Call = index });
                return null;
            }
        );
    }

    private async Task<RouterError?> CheckAsync(AgentOrder order)
    {
        if (order.Spec.Evaluator?.Model is null)
        {
            return null;
        }

        await run.CallAsync(nameof(RunActivities.AgentPrepareCheck), order);
        return (await RouteAsync(new(order.Check, order.Check, "evaluation") { IsNewRequest = true })).Error;
    }

    private async Task<(RouterError? Error, int ToolCalls)> RouteAsync(Step step)
    {
        var driver = new StepDriver(run, step, []);
        var error = await driver.AnswerAsync();
        _attempts.AddRange(driver.Attempts);
        return (error, driver.Last.ToolCalls);
    }

    private async Task<RunOutput> EndAsync(AgentOrder order, string? limit)
    {
        await run.CallAsync(nameof(RunActivities.AgentFinish), new AgentEnding(order, limit ?? "final_answer", _attempts));
        if (limit is null)
        {
            return new(null, []);
        }

        var message = $"The agent reached {limit} without a final answer. The result holds its last turn.";
        return new(new(ErrorCode.AgentLimitReached, message), _attempts);
    }
}
