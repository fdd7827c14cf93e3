using System.ComponentModel.DataAnnotations;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Agents;

/// <summary>The `agent` field of a run.</summary>
internal sealed record AgentSpec
{
    /// <summary>Names from the configuration's `tools`. Unset means all that the key may call.</summary>
    public IReadOnlyList<string>? Tools { get; init; }

    [Range(1, 50)]
    public int MaxIterations { get; init; } = 10;

    [Range(1, 32)]
    public int MaxParallelCalls { get; init; } = 4;

    /// <summary>No further step starts once the run has cost this much.</summary>
    public decimal? MaxCostUsd { get; init; }

    public EvaluatorSpec? Evaluator { get; init; }

    public RouterError? Check(ChatRequest request, Caller caller, ActiveConfig config)
    {
        var (tools, judge) = (config.Settings.Tools, Evaluator?.Tool?.Split(ToolBox.Separator)[0]);
        var named = (Tools ?? []).Append(judge).OfType<string>().ToList();
        return named.Find(name => !tools.ContainsKey(name)) is { } unknown
                ? RouterError.Invalid(
                    $"'{Spelling.Shorten(unknown)}' is not a configured tool. {Spelling.Suggest(unknown, tools.Keys.Where(caller.MayCall))}",
                    "agent.tools"
                )
            : named.Find(name => !caller.MayCall(name)) is { } denied
                ? new(ErrorCode.Forbidden, $"This key may not call '{denied}'. The admin grants that with the key's tools.")
                {
                    Param = "agent.tools",
                }
            : request["tools"].Exists()
                ? RouterError.Invalid(
                    "An agent calls the router's configured tools. Name them in 'agent.tools', and remove 'tools'.",
                    "tools"
                )
            : Evaluator is not null && Evaluator.Tool is null == Evaluator.Model is null
                ? RouterError.Invalid("'agent.evaluator' must have either 'tool' or 'model'.", "agent.evaluator")
            : Evaluator?.Model is { } model and not Model.Auto && config.FindModel(model) is null
                ? config.UnknownModel(model) with
                {
                    Param = "agent.evaluator.model",
                }
            : Evaluator?.Criteria?.Length > 10_000
                ? RouterError.Invalid("'agent.evaluator.criteria' is over 10,000 characters.", "agent.evaluator.criteria")
            : null;
    }
}

/// <summary>Checks each final answer, and replies {"pass": true or false, "feedback": "..."}.</summary>
internal sealed record EvaluatorSpec
{
    /// <summary>Called with {task, answer}.</summary>
    public string? Tool { get; init; }

    public string? Model { get; init; }

    public string? Criteria { get; init; }
}
