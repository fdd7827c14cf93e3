using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning.Strategies;

/// <summary>Ranks by this request's estimated cost.</summary>
internal sealed class CheapestStrategy : IRankingStrategy
{
    public Strategy Name => Strategy.Cheapest;

    public (double Score, string Why) Score(Model model, ScoreScale scale, PlanningInput input) =>
        input.EstimatedCost(model) is { } cost
            ? (scale.Cheapness(model)!.Value, $"Ranked by cost: about ${cost:0.######} for this request.")
            : (0, "Ranked by cost: its price is unknown.");
}
