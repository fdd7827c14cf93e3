using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning.Strategies;

/// <summary>Ranks every local model above every remote one, and then by priority.</summary>
internal sealed class LocalFirstStrategy : IRankingStrategy
{
    public Strategy Name => Strategy.LocalFirst;

    public (double Score, string Why) Score(Model model, ScoreScale scale, PlanningInput input) =>
        model.Provider.IsLocal
            ? (0.6 + 0.4 * scale.RelativePriority(model), "It is local, and local models come first.")
            : (0.4 * scale.RelativePriority(model), "It is remote, and local models come first.");
}
