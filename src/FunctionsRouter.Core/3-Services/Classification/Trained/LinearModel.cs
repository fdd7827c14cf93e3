using FunctionsRouter.Core.Classification.Evidence;

namespace FunctionsRouter.Core.Classification.Trained;

/// <summary>The model's raw opinion of one prompt: a score for each type.</summary>
internal sealed record TypeScores(float[] Scores, float Complexity, float Familiarity)
{
    public int Best => Array.IndexOf(Scores, Scores.Max());
}

/// <summary>Logistic regression over a vocabulary of features. Each row holds a weight for every type, and then one for complexity.</summary>
/// <param name="Scales">What one step of a weight is worth, for each column.</param>
internal sealed record LinearModel(
    IReadOnlyList<string> Types,
    Vocabulary Vocabulary,
    sbyte[] Weights,
    float[] Scales,
    Calibration Calibration
)
{
    public TypeScores Judge(List<TextFeature> features)
    {
        var (vector, sums) = (Vocabulary.Weigh(features), new float[Scales.Length]);
        foreach (var (row, value) in vector.Entries)
        {
            var weights = Weights.AsSpan(row * sums.Length, sums.Length);
            for (var column = 0; column < sums.Length; column++)
            {
                sums[column] += weights[column] * value;
            }
        }

        for (var column = 0; column < sums.Length; column++)
        {
            sums[column] *= Scales[column];
        }

        return new(sums[..^1], Math.Clamp(0.5f + sums[^1], 0, 1), vector.Familiarity);
    }
}
