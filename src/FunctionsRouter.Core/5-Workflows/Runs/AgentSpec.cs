using System.ComponentModel.DataAnnotations;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;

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
        var caller = scope.Caller;
        var tools = config.Settings.Tools;
        var judge = Evaluator?.Tool?.Split(ToolConfig.Separator)[0];
        var named = (Tools ?? []).Append(judge).OfType<string>().ToList();
        if (named.Find(name => !tools.ContainsKey(name)) is { } unknown)
        {
            var suggestion = Spelling.Suggest(unknown, tools.Keys.Where(caller.MayCall));
            return RouterError.Invalid($"'{Spelling.Shorten(unknown)}' is not a configured tool. {suggestion}", ParamOf(unknown));
        }

        if (named.Find(name => !caller.MayCall(name)) is { } denied)
        {
            var message = $"This key may not call '{denied}'. The admin grants that with the key's tools.";
            return new(ErrorCode.Forbidden, message) { Param = ParamOf(denied) };
        }

        return request["tools"].Exists()
            ? RouterError.Invalid("An agent calls the router's configured tools. Name them in 'agent.tools', and remove 'tools'.", "tools")
            : Evaluator?.Check(config) ?? ForbiddenJudge(request, scope, config);
    }

    // Said now, and not after the first answer has been paid for.
    private RouterError? ForbiddenJudge(ChatRequest request, CallScope scope, ActiveConfig config) =>
        config.FindModel(Evaluator?.Model) is { Config.Fallback: null } judge
        && scope.Narrow(request.Options, default).Forbids(judge) is { } reason
            ? new(ErrorCode.ModelNotAllowed, $"This request may not use {judge.Id} as its evaluator. {reason}")
            {
                Param = "agent.evaluator.model",
            }
            : null;

    private string ParamOf(string tool) => Tools?.Contains(tool) == true ? "agent.tools" : "agent.evaluator.tool";
}
