using FunctionsRouter.Core.Classification.Trained;

namespace FunctionsRouter.Core.Classification.Difficulty;

internal sealed record TrainedDifficulty(DifficultyModel Model, List<EstimatedExample> HeldOut);

/// <summary>Fits a <see cref="DifficultyModel"/>, and estimates each example with a model that has not seen it.</summary>
internal static class DifficultyTrainer
{
    private const int MaxFolds = 10;
    private const int RowFolds = 5;
    private const int MaxVocabulary = 60_000;

    /// <summary>Of two that order prompts equally well, the first is taken.</summary>
    private static readonly float[] WordWeights = [1, 0.5f, 0.25f, 0.1f, 0];

    /// <summary>For examples without any scores: near what public benchmarks give.</summary>
    private static readonly LengthTrend UsualTrend = new(0.4f, 0.07f);

    public static bool CanLeaveOutSources(IReadOnlyList<DifficultyExample> rows) =>
        rows.GroupBy(row => row.Scores is null).All(kind => kind.DistinctBy(row => row.Example.Source).Count() >= 2);

    /// <param name="progress">Told how many folds of how many are done.</param>
    public static TrainedDifficulty Train(IReadOnlyList<DifficultyExample> rows, Action<int, int> progress)
    {
        var opinions = CrossValidation.Run<(DifficultyModel Model, TypeScores Scores)>(
            FoldsOf(rows),
            training =>
            {
                var model = Fit([.. training.Select(index => rows[index])]);
                return index => (model, model.Levels.Judge(rows[index].Example.Features));
            },
            progress
        );
        // Without a hard source the base rate falls, which would rank that source low in its own fold. One model in use has one base rate,
        // and it changes no order, so all folds share it.
        var whole = Fit(rows);
        double Estimate(DifficultyModel model, float weight, TypeScores scores, int length) =>
            (model with { WordWeight = weight, Trend = model.Trend with { AtUsualLength = whole.Trend.AtUsualLength } }).Estimate(
                scores,
                length
            );
        List<EstimatedExample> EstimatesAt(float weight) =>
            [
                .. rows.Zip(
                    opinions,
                    (row, opinion) => new EstimatedExample(row, Estimate(opinion.Model, weight, opinion.Scores, row.Length))
                ),
            ];

        var best = WordWeights.MaxBy(weight => Merit(EstimatesAt(weight)));
        return new(whole with { WordWeight = best }, EstimatesAt(best));
    }

    private static double Merit(List<EstimatedExample> estimates) =>
        AdvantageCurve.Of(estimates)?.Area + AdvantageCurve.AreaWithinSources(estimates) ?? 0;

    private static int[] FoldsOf(IReadOnlyList<DifficultyExample> rows)
    {
        if (!CanLeaveOutSources(rows))
        {
            return [.. rows.Select((_, index) => index % RowFolds)];
        }

        // Scored sources come first, so that up to ten of them are left out one at a time.
        var sources = rows.OrderBy(row => row.Scores is null).Select(row => row.Example.Source).Distinct().Index();
        var folds = sources.ToDictionary(source => source.Item, source => source.Index % MaxFolds);
        return [.. rows.Select(row => folds[row.Example.Source])];
    }

    private static DifficultyModel Fit(IReadOnlyList<DifficultyExample> rows)
    {
        var sources = rows.Where(row => row.Scores is not null)
            .GroupBy(row => row.Example.Source)
            .Select(ScoredSource.Of)
            .ToDictionary(source => source.Name);
        var trend = sources.Count == 0 ? UsualTrend : TrendOf(sources.Values);
        float? Surprise(DifficultyExample row) =>
            row.Scores is { } scores && sources[row.Example.Source] is var source
                ? (float)(scores.Failure - source.Failure - trend.Slope * (LengthTrend.Measure(row.Length) - source.Length))
                : null;

        List<Example> examples = [.. rows.Select(row => row.Example with { Complexity = 0.5f + Surprise(row) })];
        return new(Trainer.Fit(examples, DifficultyModel.LevelNames, MaxVocabulary), trend, 0);
    }

    // Each source has its own models and its own scale, so the slope is measured within sources. A large one counts less than its size.
    private static LengthTrend TrendOf(IReadOnlyCollection<ScoredSource> sources)
    {
        double Mean(Func<ScoredSource, double> value) =>
            sources.Sum(source => source.Weight * value(source)) / sources.Sum(source => source.Weight);

        const double leastVariance = 0.01;
        var slope = Math.Max(0, Mean(source => source.Covariance) / (Mean(source => source.Variance) + leastVariance));
        return new((float)Mean(source => source.Failure - slope * source.Length), (float)slope);
    }

    /// <summary>One source's mean failure and mean length, with the variance of length and its covariance with failure.</summary>
    private sealed record ScoredSource(string Name, double Weight, double Failure, double Length, double Variance, double Covariance)
    {
        public static ScoredSource Of(IGrouping<string, DifficultyExample> rows)
        {
            var points = rows.Select(row => (Length: LengthTrend.Measure(row.Length), row.Scores!.Value.Failure)).ToList();
            var (failure, length) = (points.Average(point => point.Failure), points.Average(point => point.Length));
            return new(
                rows.Key,
                Math.Sqrt(points.Count),
                failure,
                length,
                points.Average(point => Math.Pow(point.Length - length, 2)),
                points.Average(point => (point.Length - length) * (point.Failure - failure))
            );
        }
    }
}
