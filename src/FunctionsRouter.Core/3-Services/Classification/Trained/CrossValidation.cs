namespace FunctionsRouter.Core.Classification.Trained;

/// <summary>Judges every example by a model that has seen nothing of its source. A random split would flatter.</summary>
internal static class CrossValidation
{
    private const int MaxFolds = 40;
    private const int RowFolds = 5;

    /// <summary>With few sources, leaving one out may leave out a whole type. Rows are then split evenly instead.</summary>
    public static bool CanLeaveOutSources(IReadOnlyList<Example> examples) =>
        examples.GroupBy(example => example.Label).All(rows => rows.DistinctBy(example => example.Source).Count() >= 2);

    /// <param name="progress">Told how many folds of how many are done.</param>
    public static TypeScores[] Run(IReadOnlyList<Example> examples, IReadOnlyList<string> types, Action<int, int> progress)
    {
        var sources = examples
            .Select(example => example.Source)
            .Distinct()
            .Index()
            .ToDictionary(entry => entry.Item, entry => entry.Index % MaxFolds);
        var bySource = CanLeaveOutSources(examples);
        var folds = examples
            .Index()
            .GroupBy(entry => bySource ? sources[entry.Item.Source] : entry.Index % RowFolds, entry => entry.Index)
            .ToList();
        var (opinions, done) = (new TypeScores[examples.Count], 0);
        Parallel.ForEach(
            folds,
            new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
            fold =>
            {
                var heldOut = fold.ToHashSet();
                var model = Trainer.Fit([.. examples.Where((_, index) => !heldOut.Contains(index))], types);
                foreach (var index in heldOut)
                {
                    opinions[index] = model.Judge(examples[index].Features);
                }

                progress(Interlocked.Increment(ref done), folds.Count);
            }
        );
        return opinions;
    }
}
