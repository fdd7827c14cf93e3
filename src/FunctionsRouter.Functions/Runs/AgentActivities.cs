using FunctionsRouter.Core.Agents;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Runs;

/// <summary>The names, inputs and outputs here are stored with runs in flight.</summary>
internal sealed class AgentActivities(AgentTurns turns, AgentToolCalls toolCalls, AgentEvaluator evaluator)
{
    [Function(nameof(AgentStart))]
    public Task<RouterError?> AgentStart([ActivityTrigger] AgentInput input) => turns.StartAsync(input);

    [Function(nameof(AgentTool))]
    public async Task AgentTool([ActivityTrigger] AgentInput input)
    {
        using var span = input.Run.StartSpan("execute_tool", input.Step);
        await toolCalls.CallAsync(input);
    }

    [Function(nameof(AgentPrepareCheck))]
    public Task AgentPrepareCheck([ActivityTrigger] AgentInput input) => evaluator.PrepareCheckAsync(input);

    [Function(nameof(AgentAdvance))]
    public Task<TurnEnd> AgentAdvance([ActivityTrigger] AgentInput input) => turns.AdvanceAsync(input);

    [Function(nameof(AgentFinish))]
    public Task AgentFinish([ActivityTrigger] AgentEnding ending) => turns.FinishAsync(ending);
}
