using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning.Strategies;

/// <summary>Ranks by observed latency, or else by the configured one.</summary>
internal sealed class FastestStrategy : IRankingStrategy
{
    public Strategy Name => Strategy.Fastest;

    public (double Score, string Why) Score(Model model, ScoreScale scale, PlanningInput input) =>
        input.Latency(model) is { } latency
            ? (scale.Speed(model)!.Value, $"Ranked by latency: about {latency:0} ms.")
            : (0, "Ranked by latency: its own is unknown.");
}
