using FunctionsRouter.Core.Planning;

namespace FunctionsRouter.Core.Learning;

/// <summary>One model's fitted regressions, for its score and its cost.</summary>
internal sealed record FittedRegression(double Count, double[] ScoreWeights, double[]? CostWeights, double MeanCost)
{
    /// <summary>The prior counts as this many outcomes.</summary>
    private const double PriorStrength = 3;

    public Prediction Predict(float[] inputs, double prior)
    {
        var score = (Count * Math.Clamp(Dot(ScoreWeights, inputs), 0, 1) + PriorStrength * prior) / (Count + PriorStrength);
        return new(score, CostWeights is null ? null : Math.Max(MeanCost / 4, Dot(CostWeights, inputs)), (int)Count);
    }

    private static double Dot(double[] weights, float[] inputs)
    {
        var sum = 0d;
        for (var i = 0; i < weights.Length; i++)
        {
            sum += weights[i] * inputs[i];
        }

        return sum;
    }
}
