using FunctionsRouter.Core.Classification.Difficulty;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning.Strategies;

/// <summary>The models worth choosing for one query type, cheapest first: each is better than all that cost no more.</summary>
internal sealed class QualityLadder
{
    private const double SpecialistBonus = 0.1;
    private const double OtherSpecialtyPenalty = 0.05;

    /// <summary>Most estimates lie near the even one. This spreads them over the ladder, and over the range of the sensitivity.</summary>
    private const double Spread = 2.5;

    private const decimal AboveAnyCost = 1e15m;

    private readonly string _type;
    private readonly List<Model> _rungs = [];

    public QualityLadder(IEnumerable<Model> models, string type, PlanningInput input)
    {
        _type = type;
        foreach (var model in models.OrderBy(model => (CostOf(model, input), -QualityOf(model), -model.Config.Priority)))
        {
            if (_rungs.Count == 0 || QualityOf(model) > QualityOf(Best))
            {
                _rungs.Add(model);
            }
        }
    }

    public IReadOnlyList<Model> Rungs => _rungs;

    public Model Best => _rungs[^1];

    /// <summary>How far up the range of quality a prompt belongs, from 0 to 1.</summary>
    public static double Demand(double difficulty, double sensitivity)
    {
        static double Odds(double chance) => chance / (1 - chance);
        var hardness = Math.Pow(Odds(Math.Clamp(difficulty, 0.01, 0.99)) / Odds(DifficultyModel.Even), Spread);
        return hardness * (1 - sensitivity) / (hardness * (1 - sensitivity) + sensitivity);
    }

    /// <summary>Models without a price count as the dearest, and among them the better as the dearer.</summary>
    public static decimal CostOf(Model model, PlanningInput input) => input.EstimatedCost(model) ?? AboveAnyCost + (decimal)model.Quality;

    public double QualityOf(Model model) =>
        Ranking.FitOf(model, _type) switch
        {
            Fit.Specialist => model.Quality + SpecialistBonus,
            Fit.Other => model.Quality - OtherSpecialtyPenalty,
            _ => model.Quality,
        };

    /// <summary>A rung is good enough until the quality demanded is nearer to that of the next.</summary>
    public bool Suffices(int rung, double demand)
    {
        var (lowest, highest) = (QualityOf(_rungs[0]), QualityOf(Best));
        return rung == _rungs.Count - 1
            || lowest + demand * (highest - lowest) <= (QualityOf(_rungs[rung]) + QualityOf(_rungs[rung + 1])) / 2;
    }
}
