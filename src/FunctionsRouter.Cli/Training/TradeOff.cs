using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Learning;
using FunctionsRouter.Core.Planning;
using FunctionsRouter.Core.Planning.Strategies;

namespace FunctionsRouter.Cli.Training;

/// <summary>A policy's mean score, and its mean cost in USD.</summary>
internal sealed record PolicyPoint(string Name, double Score, double Cost);

/// <summary>What `learned` achieves at each cost sensitivity, beside each single model, on outcomes that it has not seen.</summary>
internal sealed record TradeOff(int Trained, int Tried, IReadOnlyList<PolicyPoint> Models, IReadOnlyList<PolicyPoint> Learned)
{
    private const double Prior = 0.6;

    public static Result<TradeOff> Measure(List<PromptOutcomes> prompts)
    {
        var (train, test) = (prompts.Where((_, line) => line % 2 == 0).ToList(), prompts.Where((_, line) => line % 2 == 1).ToList());
        var models = prompts[0]
            .ByModel.Keys.Where(id => prompts.TrueForAll(prompt => prompt.ByModel.GetValueOrDefault(id)?.CostUsd is not null))
            .ToList();
        if (test.Count == 0 || models.Count < 2)
        {
            return RouterError.Invalid("It takes at least two prompts, and two models with a score and a cost on every line.");
        }

        var forecasts = models.ConvertAll(id => RegressionSums.None.With([.. train.Select(prompt => prompt.ByModel[id])]).Solve());
        var predictions = test.ConvertAll(prompt =>
            forecasts.ConvertAll(forecast => forecast.Predict(PromptFeatures.Inputs(prompt.Features), Prior))
        );
        PolicyPoint Try(string name, Func<List<Prediction>, string> choose)
        {
            var outcomes = test.Zip(predictions, (prompt, predicted) => prompt.ByModel[choose(predicted)]).ToList();
            return new(name, outcomes.Average(outcome => outcome.Score), outcomes.Average(outcome => outcome.CostUsd!.Value));
        }

        PolicyPoint TryLearned(double sensitivity) =>
            Try($"learned, sensitivity {sensitivity:0.0}", predicted => models[IndexOfBest(predicted, sensitivity)]);

        var learned = Enumerable.Range(0, 11).Select(tenths => TryLearned(tenths / 10d));
        return new TradeOff(train.Count, test.Count, models.ConvertAll(id => Try(id, _ => id)), [.. learned]);
    }

    /// <summary>The best score that choosing between two models at random reaches within a cost.</summary>
    public double CoinFlipScore(double cost)
    {
        var mixes = from cheap in Models from dear in Models where cheap.Cost <= cost select MixedScore(cheap, dear, cost);
        return mixes.DefaultIfEmpty(Models.MinBy(model => model.Cost)!.Score).Max();
    }

    private static double MixedScore(PolicyPoint cheap, PolicyPoint dear, double cost) =>
        dear.Cost <= cost ? dear.Score : cheap.Score + (dear.Score - cheap.Score) * (cost - cheap.Cost) / (dear.Cost - cheap.Cost);

    private static int IndexOfBest(List<Prediction> predicted, double sensitivity)
    {
        var highestCost = predicted.Max(prediction => prediction.CostUsd ?? 0);
        return predicted.Index().MaxBy(entry => LearnedStrategy.Utility(entry.Item, highestCost, sensitivity)).Index;
    }
}
