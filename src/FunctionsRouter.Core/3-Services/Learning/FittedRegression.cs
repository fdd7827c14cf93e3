using FunctionsRouter.Core.Planning;

namespace FunctionsRouter.Core.Learning;

/// <summary>One model's fitted regressions, for its score and its cost.</summary>
internal sealed record FittedRegression(double Count, double[] ScoreWeights, double[]? CostWeights, double MeanCost, SimilarScores Similar)
{
    /// <summary>The prior counts as this many outcomes.</summary>
    private const double PriorStrength = 3;

    public Prediction Predict(float[] inputs, double prior)
    {
        var score =
            (Count * Math.Clamp(RidgeRegression.Predict(ScoreWeights, inputs), 0, 1) + PriorStrength * prior) / (Count + PriorStrength);
        return new(score, CostWeights is null ? null : Math.Max(MeanCost / 4, RidgeRegression.Predict(CostWeights, inputs)), (int)Count);
    }
}
