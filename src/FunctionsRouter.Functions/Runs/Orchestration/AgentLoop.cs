using FunctionsRouter.Core.Agents;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.Steps;

namespace FunctionsRouter.Functions.Runs.Orchestration;

/// <summary>Reason and act: route a turn, run its tool calls or check its answer, and go round until there is a final answer or a limit is reached.</summary>
internal sealed class AgentLoop(RunContext run)
{
    private readonly List<Attempt> _attempts = [];

    public async Task<RunOutput> RunAsync()
    {
        var spec = run.Job.Agent!;
        var input = new AgentInput(run.Job.Run, spec, 0);
        var error = await run.CallAsync<RouterError?>(nameof(AgentActivities.AgentStart), input);
        for (; error is null; input = input with { Turn = input.Turn + 1 })
        {
            (error, var calls) = await RouteAsync(new(input.Step, input.Step) { IsNewRequest = input.Turn > 0 });
            var limit =
                _attempts.Sum(attempt => attempt.CostUsd) >= spec.MaxCostUsd ? "max_cost_usd"
                : input.Turn + 1 >= spec.MaxIterations ? "max_iterations"
                : null;

            // Tools act on the world, so they are not called when no turn is left to read their results.
            if (error is null && calls > 0 && limit is not null)
            {
                return await EndAsync(input, limit);
            }

            error ??= calls > 0 ? await CallToolsAsync(input, calls) : await CheckAsync(input);
            if (error is not null)
            {
                break;
            }

            (var isFinal, error) = await run.CallAsync<TurnEnd>(nameof(AgentActivities.AgentAdvance), input);
            if (error is null && (isFinal || limit is not null))
            {
                return await EndAsync(input, isFinal ? null : limit);
            }
        }

        return new(error, _attempts);
    }

    private Task<RouterError?> CallToolsAsync(AgentInput input, int calls)
    {
        run.Report($"Turn {input.Turn + 1} calls {calls} tools.");
        return BoundedParallel.RunAsync(
            calls,
            input.Spec.MaxParallelCalls,
            async index =>
            {
                await run.CallAsync(nameof(AgentActivities.AgentTool), input with { Call = index });
                return null;
            }
        );
    }

    private async Task<RouterError?> CheckAsync(AgentInput input)
    {
        if (input.Spec.Evaluator?.Model is null)
        {
            return null;
        }

        await run.CallAsync(nameof(AgentActivities.AgentPrepareCheck), input);
        return (await RouteAsync(new(input.Check, input.Check, "evaluation") { IsNewRequest = true })).Error;
    }

    private async Task<(RouterError? Error, int ToolCalls)> RouteAsync(Step step)
    {
        var driver = new StepDriver(run, step, []);
        var error = await driver.AnswerAsync();
        _attempts.AddRange(driver.Attempts);
        return (error, driver.Last.ToolCalls);
    }

    private async Task<RunOutput> EndAsync(AgentInput input, string? limit)
    {
        await run.CallAsync(nameof(AgentActivities.AgentFinish), new AgentEnding(input, limit ?? "final_answer", _attempts));
        if (limit is null)
        {
            return new(null, []);
        }

        var message = $"The agent reached {limit} without a final answer. The result holds its last turn.";
        return new(new(ErrorCode.AgentLimitReached, message), _attempts);
    }
}
