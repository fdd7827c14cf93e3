using FunctionsRouter.Core.Classification.Evidence;

namespace FunctionsRouter.Core.Classification.Trained;

/// <param name="Source">Where it comes from. Examples of one source are held out together.</param>
/// <param name="Complexity">From 0 to 1, if known.</param>
internal sealed record Example(string Prompt, string Label, string Source, float? Complexity = null, string? Language = null)
{
    public List<TextFeature> Features { get; } = new PromptEvidence(Prompt).Features;
}

/// <summary>Fits a model by Adagrad. The same examples in the same order give the same model.</summary>
internal static class Trainer
{
    private const int Seed = 1;
    private const int Epochs = 8;
    private const float Rate = 0.5f;
    private const float ComplexityRate = 0.1f;

    // Hiding features at random keeps the model from leaning on the habits of one source.
    private const float Dropout = 0.3f;

    public static LinearModel Fit(IReadOnlyList<Example> examples, IReadOnlyList<string> types, int maxVocabulary = Vocabulary.UsualSize)
    {
        var vocabulary = Vocabulary.From([.. examples.Select(example => example.Features)], maxVocabulary);
        var columns = types.Count + 1;
        var rows = examples
            .Zip(
                Importance(examples),
                (example, importance) =>
                    (
                        vocabulary.Weigh(example.Features).Entries,
                        Truth: types.ToList().IndexOf(example.Label),
                        example.Complexity,
                        Importance: importance
                    )
            )
            .ToArray();
        var (weights, history) = (new float[vocabulary.Hashes.Length * columns], new float[vocabulary.Hashes.Length * columns]);
        var (random, shown) = (new Random(Seed), new List<(int Row, float Value)>());

        // A small set gets more passes, so that it too is fitted.
        for (var epoch = 0; epoch < Math.Clamp(20_000 / rows.Length, Epochs, 100); epoch++)
        {
            random.Shuffle(rows);
            foreach (var (entries, truth, complexity, importance) in rows)
            {
                shown.Clear();
                shown.AddRange(
                    entries.Where(_ => random.NextSingle() >= Dropout).Select(entry => (entry.Row, entry.Value / (1 - Dropout)))
                );
                var errors = Errors(shown, weights, columns, truth, complexity);
                foreach (var (row, value) in shown)
                {
                    for (int column = 0, at = row * columns; column < columns; column++, at++)
                    {
                        var gradient = importance * errors[column] * value;
                        history[at] += gradient * gradient;
                        weights[at] -= (column < types.Count ? Rate : ComplexityRate) * gradient / MathF.Sqrt(history[at] + 0.1f);
                    }
                }
            }
        }

        var scales = Enumerable
            .Range(0, columns)
            .Select(column => Math.Max(1e-9f, weights.Where((_, at) => at % columns == column).Max(Math.Abs) / 127))
            .ToArray();
        return new(
            types,
            vocabulary,
            [.. weights.Select((weight, at) => (sbyte)MathF.Round(weight / scales[at % columns]))],
            scales,
            Calibration.Plain
        );
    }

    private static float[] Errors(List<(int Row, float Value)> entries, float[] weights, int columns, int truth, float? complexity)
    {
        var sums = new float[columns];
        foreach (var (row, value) in entries)
        {
            for (var column = 0; column < columns; column++)
            {
                sums[column] += weights[row * columns + column] * value;
            }
        }

        float[] errors = [.. Calibration.Plain.Probabilities(new(sums[..^1], 0, 1)), 0.5f + sums[^1] - complexity ?? 0];
        errors[truth] -= 1;
        return errors;
    }

    // Every type counts the same in all, and within a type a large source counts less than its size.
    private static IEnumerable<float> Importance(IReadOnlyList<Example> examples)
    {
        var sizes = examples.CountBy(example => (example.Label, example.Source)).ToDictionary();
        var totals = sizes.AggregateBy(entry => entry.Key.Label, 0d, (total, entry) => total + Math.Sqrt(entry.Value)).ToDictionary();
        return examples.Select(example =>
            (float)(examples.Count / Math.Sqrt(sizes[(example.Label, example.Source)]) / totals[example.Label] / totals.Count)
        );
    }
}
