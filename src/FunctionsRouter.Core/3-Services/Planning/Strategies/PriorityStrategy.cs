using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning.Strategies;

/// <summary>Ranks by the configured priority.</summary>
internal sealed class PriorityStrategy : IRankingStrategy
{
    public Strategy Name => Strategy.Priority;

    public static string Reason(Model model) => $"Ranked by priority: {model.Config.Priority}.";

    public (double Score, string Why) Score(Model model, ScoreScale scale, PlanningInput input) =>
        (scale.RelativePriority(model), Reason(model));
}
