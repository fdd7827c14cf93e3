using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning;

internal static class LearnedScore
{
    public static (double Score, string Why) Of(Model model, Scale scale, PlanningInput input)
    {
        var prediction = input.Predict!(model);
        var cost = prediction.CostUsd is { } usd ? $"${usd:0.######}" : "an unknown cost";
        var basis = prediction.Outcomes == 0 ? "its priority and specialties" : $"{prediction.Outcomes} outcomes";
        basis += prediction.IsExplored ? ", with the benefit of the doubt so that the router can learn about it" : "";
        return (Utility(prediction, scale.HighestPredictedCost, input.CostSensitivity), $"Predicted to score {prediction.Score:0.00} on this prompt at {cost}, from {basis}.");
    }

    /// <summary>Cost counts as a share of the dearest model's, and an unknown cost as the dearest.</summary>
    public static double Utility(Prediction prediction, double highestCost, double sensitivity) =>
        (1 - sensitivity) * prediction.Score + sensitivity * (1 - (highestCost > 0 ? (prediction.CostUsd ?? highestCost) / highestCost : 0));
}
