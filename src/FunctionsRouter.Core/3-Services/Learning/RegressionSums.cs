using System.Runtime.InteropServices;
using FunctionsRouter.Core.Classification;

namespace FunctionsRouter.Core.Learning;

/// <summary>How one model did on one prompt.</summary>
internal sealed record Observation(byte[] Features, double Score, double? CostUsd);

/// <summary>
/// All that is known of one model, as the sums that a ridge regression needs. Sums do not depend on the order of outcomes,
/// or on the instance that saw them.
/// </summary>
/// <param name="Sums">Floats: the inputs times each other (lower triangle), times the score, and times the cost.</param>
internal sealed record RegressionSums(double Count, double Costed, double SquaredScores, byte[] Sums)
{
    private const int Size = PromptFeatures.Length + 1;
    private const int Triangle = Size * (Size + 1) / 2;
    private const double Penalty = 20;
    private const double StrongWordPenalty = 250;
    private const double WeakWordPenalty = 4;
    private const double ClearGain = 0.05;

    /// <summary>Beyond this many outcomes, older ones fade.</summary>
    private const double Memory = 50_000;

    public static RegressionSums None => new(0, 0, 0, new byte[(Triangle + 2 * Size) * sizeof(float)]);

    public RegressionSums With(IReadOnlyCollection<Observation> observations)
    {
        var kept = Math.Min(1, Memory / (Count + observations.Count));
        var sums = Array.ConvertAll(MemoryMarshal.Cast<byte, float>(Sums).ToArray(), sum => sum * kept);
        foreach (var observation in observations)
        {
            var x = PromptFeatures.Inputs(observation.Features);
            for (var row = 0; row < Size; row++)
            {
                for (var column = 0; x[row] != 0 && column <= row; column++)
                {
                    sums[RidgeRegression.At(row, column)] += x[row] * x[column];
                }

                sums[Triangle + row] += x[row] * observation.Score;
                sums[Triangle + Size + row] += x[row] * (observation.CostUsd ?? 0);
            }
        }

        var costed = Costed * kept + observations.Count(observation => observation.CostUsd is not null);
        var squared = SquaredScores * kept + observations.Sum(observation => observation.Score * observation.Score);
        var packed = MemoryMarshal.AsBytes<float>(Array.ConvertAll(sums, sum => (float)sum)).ToArray();
        return new(Count * kept + observations.Count, costed, squared, packed);
    }

    public FittedRegression Solve()
    {
        var sums = MemoryMarshal.Cast<byte, float>(Sums).ToArray();
        var products = sums[..Triangle];
        var scores = sums[Triangle..(Triangle + Size)];
        var costs = sums[(Triangle + Size)..];

        // Most words only show how hard a prompt is for every model, which adds noise to a comparison of models.
        // So their weights get a strong penalty, unless a weak one explains the scores clearly better.
        var (strong, weak) = (Regress(products, StrongWordPenalty), Regress(products, WeakWordPenalty));
        var gain = weak.LogLikelihood(scores, SquaredScores, Count) - strong.LogLikelihood(scores, SquaredScores, Count);
        var regression = gain > ClearGain * Count ? weak : strong;

        // Outcomes without a cost were summed as zero, so the weights are scaled up by their share.
        var cost = Costed == 0 ? null : Array.ConvertAll(regression.Weights(costs), weight => weight * Count / Costed);
        return new(Count, regression.Weights(scores), cost, Costed == 0 ? 0 : costs[0] / Costed, new(products, scores, Count));
    }

    // The intercept has next to no penalty, so that without other evidence a prediction is the model's average.
    private static RidgeRegression Regress(float[] products, double forWords) =>
        new(
            products,
            [
                1e-6,
                .. Enumerable.Repeat(Penalty, PromptFeatures.Length - PromptFeatures.WordSlots),
                .. Enumerable.Repeat(forWords, PromptFeatures.WordSlots),
            ]
        );
}
