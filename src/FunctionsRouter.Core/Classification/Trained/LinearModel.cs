namespace FunctionsRouter.Core.Classification.Trained;

/// <summary>The model's raw opinion of one prompt: a score for each type.</summary>
internal sealed record Opinion(float[] Scores, float Complexity, float Familiarity)
{
    public int Best => Array.IndexOf(Scores, Scores.Max());
}

/// <summary>Turns scores into probabilities that hold on prompts from new sources. The less familiar a prompt, the flatter they are.</summary>
internal readonly record struct Calibration(float Sharpness, float FamiliarityPower)
{
    public static readonly Calibration Plain = new(1, 0);

    public float[] Probabilities(Opinion opinion)
    {
        var (sharpness, top) = (Sharpness * MathF.Pow(opinion.Familiarity, FamiliarityPower), opinion.Scores.Max());
        var odds = Array.ConvertAll(opinion.Scores, score => MathF.Exp(sharpness * (score - top)));
        var total = odds.Sum();
        return Array.ConvertAll(odds, odd => odd / total);
    }

    public static Calibration Fit(IReadOnlyList<(Opinion Opinion, int Truth)> heldOut) =>
        (
            from sharpness in Enumerable.Range(4, 37)
            from power in Enumerable.Range(1, 8)
            select new Calibration(sharpness / 10f, power / 4f)
        ).MinBy(candidate => heldOut.Sum(row => -Math.Log(0.01 + candidate.Probabilities(row.Opinion)[row.Truth])));
}

/// <summary>Logistic regression over a vocabulary of clues. Each row holds a weight for every type, and then one for complexity.</summary>
/// <param name="Scales">What one step of a weight is worth, for each column.</param>
internal sealed record LinearModel(
    IReadOnlyList<string> Types,
    Vocabulary Vocabulary,
    sbyte[] Weights,
    float[] Scales,
    Calibration Calibration
)
{
    public Opinion Judge(List<Clue> clues)
    {
        var (vector, sums) = (Vocabulary.Weigh(clues), new float[Scales.Length]);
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
