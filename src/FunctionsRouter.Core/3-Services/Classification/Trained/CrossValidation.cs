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
        return Run<TypeScores>(
            [.. examples.Select((example, index) => bySource ? sources[example.Source] : index % RowFolds)],
            training =>
            {
                var model = Trainer.Fit([.. training.Select(index => examples[index])], types);
                return index => model.Judge(examples[index].Features);
            },
            progress
        );
    }

    /// <param name="foldOf">The fold of each example.</param>
    /// <param name="fit">Trains on the examples at some indexes, and gives the function that judges any other.</param>
    public static T[] Run<T>(int[] foldOf, Func<IEnumerable<int>, Func<int, T>> fit, Action<int, int> progress)
    {
        var indexes = Enumerable.Range(0, foldOf.Length);
        var folds = indexes.GroupBy(index => foldOf[index]).ToList();
        var (opinions, done) = (new T[foldOf.Length], 0);
        Parallel.ForEach(
            folds,
            new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
            fold =>
            {
                var judge = fit(indexes.Where(index => foldOf[index] != fold.Key));
                foreach (var index in fold)
                {
                    opinions[index] = judge(index);
                }

                progress(Interlocked.Increment(ref done), folds.Count);
            }
        );
        return opinions;
    }
}
