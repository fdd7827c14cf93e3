using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Planning.Strategies;

namespace FunctionsRouter.Core.Planning;

/// <summary>Puts priority, cost and latency on a scale from 0 to 1, where 1 is the best among the models being ranked.</summary>
internal sealed class ScoreScale(List<Model> models, PlanningInput input)
{
    // Added to every cost, it keeps paid models apart when one is free.
    private const double CostOffsetUsd = 1e-5;

    private readonly int _lowestPriority = Math.Min(0, models.Min(model => model.Config.Priority));
    private readonly int _highestPriority = models.Max(model => model.Config.Priority);
    private decimal? _lowestCost;
    private double? _lowestLatency;
    private double? _highestPredictedCost;

    public BalancedChoice Balanced => field ??= BalancedChoice.For(models, input);

    public double HighestPredictedCost => _highestPredictedCost ??= models.Max(model => input.Predict!(model).CostUsd ?? 0);

    private decimal LowestCost => _lowestCost ??= models.Min(input.EstimatedCost) ?? 0;

    private double LowestLatency => _lowestLatency ??= models.Min(input.Latency) ?? 0;

    public double RelativePriority(Model model) => Ratio(model.Config.Priority - _lowestPriority, _highestPriority - _lowestPriority);

    public double? Cheapness(Model model) =>
        input.EstimatedCost(model) is { } cost ? Ratio((double)LowestCost + CostOffsetUsd, (double)cost + CostOffsetUsd) : null;

    public double? Speed(Model model) => input.Latency(model) is { } latency ? Math.Min(1, Ratio(LowestLatency + 1, latency + 1)) : null;

    private static double Ratio(double part, double whole) => whole == 0 ? 1 : part / whole;
}
