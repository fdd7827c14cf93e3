namespace FunctionsRouter.Core.Classification.Trained;

/// <summary>Turns scores into probabilities that hold on prompts from new sources. The less familiar a prompt, the flatter they are.</summary>
internal readonly record struct Calibration(float Sharpness, float FamiliarityPower)
{
    private const int SmallSource = 100;
    private const double LabelNoise = 0.002;

    public static readonly Calibration Plain = new(1, 0);

    public float[] Probabilities(TypeScores opinion)
    {
        var (sharpness, top) = (Sharpness * MathF.Pow(opinion.Familiarity, FamiliarityPower), opinion.Scores.Max());
        var odds = Array.ConvertAll(opinion.Scores, score => MathF.Exp(sharpness * (score - top)));
        var total = odds.Sum();
        return Array.ConvertAll(odds, odd => odd / total);
    }

    /// <param name="heldOut">For each example, the opinion of a model that has not seen it.</param>
    public static Calibration Fit(IReadOnlyList<Example> examples, TypeScores[] heldOut, List<string> types)
    {
        // Sources count alike, so that a few large and easy ones cannot make the model sure of itself.
        var sizes = examples.CountBy(example => example.Source).ToDictionary();
        var rows = examples
            .Zip(
                heldOut,
                (example, opinion) =>
                    (TypeScores: opinion, Truth: types.IndexOf(example.Label), Weight: 1d / Math.Max(SmallSource, sizes[example.Source]))
            )
            .ToList();
        var candidates =
            from sharpness in Enumerable.Range(4, 37)
            from power in Enumerable.Range(1, 8)
            select new Calibration(sharpness / 10f, power / 4f);
        return candidates.MinBy(candidate =>
            rows.Sum(row => -row.Weight * Math.Log(LabelNoise + candidate.Probabilities(row.TypeScores)[row.Truth]))
        );
    }
}
