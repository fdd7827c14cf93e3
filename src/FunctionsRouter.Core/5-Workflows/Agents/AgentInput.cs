using System.Text.Json.Serialization;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Runs;

namespace FunctionsRouter.Core.Agents;

/// <summary>The input of an agent's activities. Each of them may repeat without harm.</summary>
/// <param name="Call">Which of the turn's tool calls is meant.</param>
internal sealed record AgentInput(RunIdentity Run, AgentSpec Spec, int Turn, int Call = 0)
{
    public string Step => $"turn{Turn}";

    public string Check => $"check{Turn}";
}

internal sealed record AgentEnding(
    [property: JsonPropertyName("order")] AgentInput Input,
    string StopReason,
    IReadOnlyList<Attempt> Attempts
);

internal sealed record TurnEnd(bool IsFinal, RouterError? Error);
