using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning.Strategies;

/// <summary>Ranks by a weighted sum of capability, cost and latency.</summary>
internal sealed class WeightedStrategy : IRankingStrategy
{
    private const double Unknown = 0.5;
    private const double TraitEffect = 0.2;

    public Strategy Name => Strategy.Weighted;

    public bool GroupsBySpecialty => false;

    public (double Score, string Why) Score(Model model, ScoreScale scale, PlanningInput input)
    {
        var match = Ranking.FitOf(model, input.Classification.QueryType) switch
        {
            Fit.Specialist => 1,
            Fit.General => 0.6,
            _ => 0.2,
        };
        var capability = 0.75 * match + 0.25 * scale.RelativePriority(model);
        var cost = scale.Cheapness(model) ?? Unknown;
        var latency = scale.Speed(model) ?? Unknown;

        // The configured weights hold at a sensitivity of 0.5. Towards 0 only capability is left, and towards 1 only cost.
        var forPrice = Math.Min(1, 2 * input.CostSensitivity);
        var forQuality = Math.Min(1, 2 - 2 * input.CostSensitivity);
        var weights = input.Routing.Weights;
        var ofCapability = weights.Capability * forQuality;
        var ofCost = weights.Cost * forPrice;
        var ofLatency = weights.Latency * forPrice * forQuality;
        var score = (ofCapability * capability + ofCost * cost + ofLatency * latency) / Math.Max(1e-9, ofCapability + ofCost + ofLatency);

        var (effect, note) = input.Classification switch
        {
            { IsComplex: true } when model.Has(Capability.HighComplexity) => (TraitEffect, ", with a bonus for a complex prompt"),
            { IsSimple: true } when model.Has(Capability.HighPerformance) => (
                -TraitEffect,
                ", with a penalty for a prompt too simple for it"
            ),
            _ => (0, ""),
        };
        return (
            score + effect * forQuality,
            $"Weighted for {input.Classification.QueryType}: capability {capability:0.00}, cost {cost:0.00}, latency {latency:0.00}{note}."
        );
    }
}
