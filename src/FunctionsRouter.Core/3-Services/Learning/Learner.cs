using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Planning;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Learning;

/// <summary>What `learned` knows. Storage holds each model's experience, and every instance follows it.</summary>
internal sealed class Learner(IStateStore store, Random random) : ISyncedState, IDisposable
{
    private const string Partition = "learned";
    private const double ExplorationRate = 0.05;

    /// <summary>The features cover about this many tokens of a prompt, so the learned cost does too. The rest is added at the list price.</summary>
    private const int TokensInFeatures = 500;

    private static readonly StateKey ChangeMark = new(StateTable.Settings, "learned-changed");

    private readonly SemaphoreSlim _turn = new(1);
    private volatile Dictionary<string, (string Version, FittedRegression FittedRegression)> _known = [];
    private string? _mark;

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(2);

    public Func<Model, Prediction> PredictorFor(PlanningInput input, bool explores)
    {
        var inputs = PromptFeatures.Inputs(input.Classification.Features!);
        var known = _known;
        var models = input.Config.Models;
        var explored = explores && random.NextDouble() < ExplorationRate ? models[random.Next(models.Count)] : null;
        return model =>
        {
            var prior = Prior(model, input.Classification.QueryType);
            var guess = known.TryGetValue(RowOf(model.Id), out var entry)
                ? entry.FittedRegression.Predict(inputs, prior)
                : new(prior, null, 0);
            var unseen = model.Pricing?.Cost(new(Math.Max(0, input.Request.Size.Estimate - TokensInFeatures), 0)) ?? 0;
            guess = guess with { CostUsd = (guess.CostUsd + (double)unseen) ?? (double?)input.EstimatedCost(model) };
            return model == explored ? WithExplorationBonus(guess) : guess;
        };
    }

    /// <summary>Stores outcomes by model id. This instance routes by them on return.</summary>
    public Task LearnAsync(ILookup<string, Observation> outcomes) =>
        InTurnAsync(async () =>
        {
            foreach (var model in outcomes)
            {
                var key = new StateKey(StateTable.Settings, Partition, RowOf(model.Key));
                await store.UpdateAsync<RegressionSums>(key, known => (known ?? RegressionSums.None).With([.. model]));
            }

            await store.WriteAsync(ChangeMark, outcomes.Count);
        });

    public Task SyncAsync() => InTurnAsync(() => Task.CompletedTask);

    public void Dispose() => _turn.Dispose();

    private async Task InTurnAsync(Func<Task> change)
    {
        await _turn.WaitAsync();
        try
        {
            await change();
            var mark = (await store.ReadAsync<int>(ChangeMark))?.Version;
            if (mark != _mark)
            {
                var rows = store.ListAsync<RegressionSums>(StateTable.Settings, Partition, pageSize: 20);
                _known = await rows.ToDictionaryAsync(row => row.Row, SolveIfChanged);
                _mark = mark;
            }
        }
        finally
        {
            _turn.Release();
        }
    }

    private (string Version, FittedRegression FittedRegression) SolveIfChanged(Stored<RegressionSums> row) =>
        _known.TryGetValue(row.Row, out var old) && old.Version == row.Version ? old : (row.Version, row.Value.Solve());

    /// <summary>The score to expect before any outcome. Priority only orders models whose specialties fit equally well.</summary>
    private static double Prior(Model model, string queryType)
    {
        var fit = Ranking.FitOf(model, queryType) switch
        {
            Fit.Specialist => 0.7,
            Fit.General => 0.6,
            _ => 0.5,
        };
        return fit + 0.09 * Math.Tanh((model.Config.Priority - 5) / 10d);
    }

    // An upper confidence bound: the fewer outcomes a model has, the more its score is raised, so that it gets tried.
    private static Prediction WithExplorationBonus(Prediction guess) =>
        guess with
        {
            Score = Math.Min(1, guess.Score + 1 / Math.Sqrt(1 + guess.Outcomes / 4d)),
            IsExplored = true,
        };

    private static string RowOf(string id) => id.ToLowerInvariant();
}
