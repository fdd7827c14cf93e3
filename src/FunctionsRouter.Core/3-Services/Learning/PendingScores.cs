using System.Collections.Concurrent;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Learning;

/// <summary>Scores from checks and judges, which come too often to store one by one, and must not make a request wait.</summary>
internal sealed class PendingScores(Learner learner, KeyScores keyScores) : ISyncedState
{
    private const int MaxPending = 10_000;

    private readonly ConcurrentQueue<(string? KeyId, string Model, Observation Outcome)> _pending = new();

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(2);

    /// <param name="scorer">The admin's scores teach all keys, and a caller's its own. Beyond the bound, scores are let go.</param>
    public void Add(Caller scorer, string modelId, Observation outcome)
    {
        if (_pending.Count < MaxPending)
        {
            _pending.Enqueue((scorer.IsAdmin ? null : scorer.KeyId, modelId, outcome));
        }
    }

    public async Task SyncAsync()
    {
        var taken = new List<(string? KeyId, string Model, Observation Outcome)>();
        while (taken.Count < MaxPending && _pending.TryDequeue(out var score))
        {
            taken.Add(score);
        }

        foreach (var key in taken.GroupBy(score => score.KeyId))
        {
            var byModel = key.ToLookup(score => score.Model, score => score.Outcome);
            await (key.Key is null ? learner.LearnAsync(byModel) : keyScores.AddAsync(key.Key, byModel));
        }
    }

    public Task FlushAsync() => SyncAsync();
}
