using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Planning;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Learning;

/// <summary>What outcomes have taught about each model. The admin's hold for all keys, and every instance follows storage.</summary>
internal sealed class Learner(IStateStore store, KeyScores keyScores, Random random) : ISyncedState, IDisposable
{
    private const string Partition = "learned";
    private const double ExplorationRate = 0.05;
    private const double PriorWeight = 3;

    /// <summary>However much is known of a model, this many of a key's own scores count for as much.</summary>
    private const int MostSharedWeight = 20;

    /// <summary>The features cover about this many tokens of a prompt, so the learned cost does too. The rest is added at the list price.</summary>
    private const int TokensInFeatures = 500;

    private static readonly StateKey ChangeMark = new(StateTable.Settings, "learned-changed");

    private readonly SemaphoreSlim _turn = new(1);
    private volatile Dictionary<string, (string Version, FittedRegression FittedRegression)> _known = [];
    private string? _mark;

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(2);

    /// <summary>To be called before predicting for a caller.</summary>
    public ValueTask PrepareAsync(Caller caller) => keyScores.PrepareAsync(caller.KeyId);

    /// <summary>The prior, moved by what keys agree on, then by the admin's outcomes, then by the caller's own feedback.</summary>
    public Prediction Predict(Model model, Caller caller, float[] inputs, double prior)
    {
        var row = RowOf(model.Id);
        if (keyScores.Shared(row) is { } agreed)
        {
            prior += (agreed.Mean - prior) * agreed.Count / (agreed.Count + PriorWeight);
        }

        var shared = _known.TryGetValue(row, out var entry) ? entry.FittedRegression.Predict(inputs, prior) : new(prior, null, 0);
        if (keyScores.Own(caller.KeyId, row)?.Predict(inputs, shared.Score) is not { } own)
        {
            return shared;
        }

        var ownShare = (own.Outcomes + PriorWeight) / (own.Outcomes + PriorWeight + Math.Min(shared.Outcomes, MostSharedWeight));
        return shared with { Score = shared.Score + (own.Score - shared.Score) * ownShare, Outcomes = shared.Outcomes + own.Outcomes };
    }

    /// <summary>For `balanced`: the caller's own scores on similar prompts, and then the admin's. Other keys' scores do not count.</summary>
    public ScoreEvidence EvidenceFor(Model model, Caller caller, byte[] features)
    {
        var row = RowOf(model.Id);
        var (own, shared) = (keyScores.Own(caller.KeyId, row), _known.GetValueOrDefault(row).FittedRegression);
        if (own is null && shared is null)
        {
            return default;
        }

        var inputs = PromptFeatures.Inputs(features);
        return (own?.Similar.Near(inputs) ?? default).Over(shared?.Similar.Near(inputs) ?? default);
    }

    public Func<Model, Prediction> PredictorFor(PlanningInput input, bool explores)
    {
        var inputs = PromptFeatures.Inputs(input.Classification.Features!);

        var models = input.Config.Models;
        var explored = explores && random.NextDouble() < ExplorationRate ? models[random.Next(models.Count)] : null;
        return model =>
        {
            var guess = Predict(model, input.Caller, inputs, Prior(model, input.Classification.QueryType));
            var unseen = model.Pricing?.Cost(new(Math.Max(0, input.Request.Size.Estimate - TokensInFeatures), 0)) ?? 0;
            guess = guess with { CostUsd = (guess.CostUsd + (double)unseen) ?? (double?)input.EstimatedCost(model) };
            return model == explored ? WithExplorationBonus(guess) : guess;
        };
    }

    public Task LearnAsync(Caller scorer, string modelId, Observation outcome)
    {
        var byModel = new[] { outcome }.ToLookup(_ => modelId);
        return scorer.IsAdmin ? LearnAsync(byModel) : keyScores.AddAsync(scorer.KeyId, byModel);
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

    public static string RowOf(string id) => id.ToLowerInvariant();
}
