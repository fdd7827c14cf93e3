using System.ComponentModel.DataAnnotations;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Routing;

namespace FunctionsRouter.Core.Runs;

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

    public RouterError? Check(ChatRequest request, CallScope scope, ActiveConfig config)
    {
        var (caller, tools) = (scope.Caller, config.Settings.Tools);
        if (Tools?.FirstOrDefault(name => !tools.ContainsKey(name)) is { } unknown)
        {
            var suggestion = Spelling.Suggest(unknown, tools.Keys.Where(caller.MayCall));
            return RouterError.Invalid($"'{Spelling.Shorten(unknown)}' is not a configured tool. {suggestion}", "agent.tools");
        }

        if (Tools?.FirstOrDefault(name => !caller.MayCall(name)) is { } denied)
        {
            return AnswerChecks.ToolDenied(denied, "agent.tools");
        }

        return request["tools"].Exists()
                ? RouterError.Invalid(
                    "An agent calls the router's configured tools. Name them in 'agent.tools', and remove 'tools'.",
                    "tools"
                )
            : Evaluator?.AgreeWith is not null
                ? RouterError.Invalid(
                    "'agent.evaluator' must have either 'tool' or 'model', since its feedback starts the next turn.",
                    "agent.evaluator"
                )
            : AnswerChecks.Refusal(Evaluator, "agent.evaluator", scope.Narrow(request.Options, default), config);
    }
}
