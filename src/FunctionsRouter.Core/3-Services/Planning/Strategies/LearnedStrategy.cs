using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning.Strategies;

/// <summary>Ranks by the score and cost that past outcomes predict for this prompt.</summary>
internal sealed class LearnedStrategy : IRankingStrategy
{
    /// <summary>At a sensitivity of 0.5, saving all of the dearest model's cost is worth this much score.</summary>
    private const double WorthOfSaving = 0.45;

    public Strategy Name => Strategy.Learned;

    public bool GroupsBySpecialty => false;

    public (double Score, string Why) Score(Model model, ScoreScale scale, PlanningInput input)
    {
        // Embeddings and images have no prompt features to predict from.
        if (input.Predict is null)
        {
            return (scale.RelativePriority(model), PriorityStrategy.Reason(model));
        }

        var prediction = input.Predict(model);
        var cost = prediction.CostUsd is { } usd ? $"${usd:0.######}" : "an unknown cost";
        var basis = prediction.Outcomes == 0 ? "its priority and specialties" : $"{prediction.Outcomes} outcomes";
        basis += prediction.IsExplored ? ", with the benefit of the doubt so that the router can learn about it" : "";
        return (
            Utility(prediction, scale.HighestPredictedCost, input.CostSensitivity),
            $"Predicted to score {prediction.Score:0.00} on this prompt at {cost}, from {basis}."
        );
    }

    /// <summary>Cost counts as a share of the dearest model's, and an unknown cost as the dearest.</summary>
    public static double Utility(Prediction prediction, double highestCost, double sensitivity)
    {
        // Prices differ by factors and scores by a few points. With linear weights the choice would flip from the best model to the
        // cheapest within a fifth of the range of cost_sensitivity. Square roots spread that change over the whole range.
        var (forQuality, forPrice) = (Math.Sqrt(1 - sensitivity), WorthOfSaving * Math.Sqrt(sensitivity));
        var saving = highestCost > 0 ? 1 - (prediction.CostUsd ?? highestCost) / highestCost : 1;
        return (forQuality * prediction.Score + forPrice * saving) / (forQuality + forPrice);
    }
}
