using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Queries;

namespace FunctionsRouter.Core.Planning;

internal static class Outlines
{
    private const int MaxTurns = 8;

    /// <summary>Whether the configuration's `cost_sensitivity` has a say in the plan.</summary>
    public static bool IsSensitive(PlanningInput input) =>
        input
            is {
                Request: ChatRequest { IsAuto: true },
                Options.CostSensitivity: null,
                Strategy: Strategy.Balanced or Strategy.Learned or Strategy.Weighted
            };

    public static RequestOutline Of(PlanningInput input, Plan plan)
    {
        var (request, options) = (input.Request, input.Options);
        var planned = new RouteOptions
        {
            Strategy = options.Strategy,
            ForceProvider = options.ForceProvider,
            LocalOnly = options.LocalOnly,
            MaxCostUsd = options.MaxCostUsd,
            MaxLatencyMs = options.MaxLatencyMs,
            OnlyModels = options.OnlyModels?.Where(name => input.Config.ModelsCalled(name) is not []).Distinct().ToList(),
        };
        var ruledOut = plan.Excluded.Where(left =>
            left is { Kind: ExclusionKind.NotAllowed or ExclusionKind.Unsuitable or ExclusionKind.TooLong, Model.Config.Enabled: true }
        );
        return new(
            input.Caller.KeyId,
            input.Classification.QueryType,
            request.Size.Estimate,
            planned,
            [.. ruledOut.Select(left => left.Model.Id)]
        )
        {
            Turns = Hardest(input.Classification.Turns),
            Features = input.Strategy == Strategy.Learned ? input.Classification.Features : null,
            Needs = request.Needs(),
            MaxOutputTokens = request["max_completion_tokens"].Or(request["max_tokens"]).Count(),
            IsNative = request.Native is not null,
            Choices = request.Choices,
        };
    }

    // The strongest choice of any turn holds, so the easier turns of a long conversation seldom decide.
    private static IReadOnlyList<TurnDifficulty>? Hardest(IReadOnlyList<TurnDifficulty>? turns) =>
        turns is not { Count: > MaxTurns }
            ? turns
            :
            [
                .. turns
                    .Index()
                    .OrderByDescending(turn => (turn.Item.Difficulty, turn.Index))
                    .Take(MaxTurns)
                    .OrderBy(turn => turn.Index)
                    .Select(turn => turn.Item),
            ];
}
