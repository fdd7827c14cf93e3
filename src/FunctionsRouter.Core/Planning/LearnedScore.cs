using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning;

internal static class LearnedScore
{
    /// <summary>At a sensitivity of 0.5, saving all of the dearest model's cost is worth this much score.</summary>
    private const double WorthOfSaving = 0.45;

    public static (double Score, string Why) Of(Model model, Scale scale, PlanningInput input)
    {
        var prediction = input.Predict!(model);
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
        // Models differ far more in price than in score. Without the roots, the choice would turn within a fifth of the dial.
        var (forQuality, forPrice) = (Math.Sqrt(1 - sensitivity), WorthOfSaving * Math.Sqrt(sensitivity));
        var saving = highestCost > 0 ? 1 - (prediction.CostUsd ?? highestCost) / highestCost : 1;
        return (forQuality * prediction.Score + forPrice * saving) / (forQuality + forPrice);
    }
}
