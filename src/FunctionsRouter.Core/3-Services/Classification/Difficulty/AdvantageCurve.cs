namespace FunctionsRouter.Core.Classification.Difficulty;

/// <summary>The share of the strong models' advantage that is kept, as more prompts go to them, hardest first.</summary>
internal sealed class AdvantageCurve
{
    private readonly double[] _kept;

    private AdvantageCurve(double[] kept) => _kept = kept;

    /// <summary>The area under the curve, known as APGR. A coin gets 0.5.</summary>
    public double Area => (_kept.Sum() - 0.5) / (_kept.Length - 1);

    /// <summary>Null if the strong models have no advantage to keep.</summary>
    public static AdvantageCurve? Of(IEnumerable<EstimatedExample> examples)
    {
        // Prompts with one estimate share their advantage, so that their order in the file counts for nothing.
        var advantages = examples
            .Where(example => example.Row.Scores is not null)
            .GroupBy(example => example.Estimate, example => example.Row.Scores!.Value.Advantage)
            .OrderByDescending(tie => tie.Key)
            .SelectMany(tie => Enumerable.Repeat(tie.Average(), tie.Count()))
            .ToList();
        var total = advantages.Sum();
        var kept = new double[advantages.Count + 1];
        for (var i = 0; i < advantages.Count; i++)
        {
            kept[i + 1] = kept[i] + advantages[i] / total;
        }

        return total > 1e-9 ? new(kept) : null;
    }

    /// <summary>The mean of the sources' own areas, which guessing a prompt's source cannot raise.</summary>
    public static double? AreaWithinSources(IEnumerable<EstimatedExample> examples) =>
        examples.GroupBy(example => example.Row.Example.Source).Average(source => Of(source)?.Area);

    public double KeptAt(double shareSent) => _kept[(int)Math.Round(shareSent * (_kept.Length - 1))];
}
