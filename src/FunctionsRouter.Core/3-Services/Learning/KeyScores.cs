using System.Collections.Concurrent;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Learning;

/// <summary>
/// What callers' feedback has taught, kept apart by key. A key's scores steer its own requests in full.
/// They reach other keys only through the median of several keys, which no one key can move far.
/// </summary>
internal sealed class KeyScores(IStateStore store) : ISyncedState, IDisposable
{
    private const string Summaries = "scores-by-key";
    private const int MaxKeys = 5000;
    private const int MaxLoadedKeys = 1000;
    private const int FewestKeysToShare = 3;
    private const int MostWeightOfAKey = 10;
    private static readonly StateKey ChangeMark = new(StateTable.Settings, "scores-by-key-changed");

    private readonly SemaphoreSlim _turn = new(1);
    private readonly ConcurrentDictionary<string, Loaded> _loaded = new();
    private volatile Dictionary<string, string> _versions = [];
    private volatile Dictionary<string, Tally> _shared = [];
    private string? _mark;

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(2);

    /// <summary>The score that keys agree on, and how many outcomes it counts as.</summary>
    public Tally? Shared(string modelRow) => _shared.GetValueOrDefault(modelRow);

    public FittedRegression? Own(string keyId, string modelRow) => _loaded.GetValueOrDefault(keyId)?.Models.GetValueOrDefault(modelRow);

    /// <summary>Waits for storage only the first time that this instance routes for a key that has given feedback.</summary>
    public async ValueTask PrepareAsync(string keyId)
    {
        try
        {
            if (_versions.TryGetValue(keyId, out var version) && !_loaded.ContainsKey(keyId))
            {
                await LoadAsync(keyId, version);
            }
        }
        catch (StorageUnavailableException)
        {
            // The request is routed by what is shared.
        }
    }

    /// <param name="outcomes">By model id.</param>
    public async Task AddAsync(string keyId, ILookup<string, Observation> outcomes)
    {
        foreach (var model in outcomes)
        {
            var row = Learner.RowOf(model.Key);
            await store.UpdateAsync<RegressionSums>(
                new(StateTable.Settings, PartitionOf(keyId), row),
                known => (known ?? RegressionSums.None).With([.. model])
            );
            await store.UpdateAsync<Dictionary<string, Tally>>(
                new(StateTable.Settings, Summaries, keyId),
                known =>
                    new(known ?? [])
                    {
                        [row] = model.Aggregate(known?.GetValueOrDefault(row) ?? new(0, 0), (tally, outcome) => tally.With(outcome.Score)),
                    }
            );
        }

        await store.WriteAsync(ChangeMark, keyId);
        await SyncAsync();
    }

    public async Task SyncAsync()
    {
        await _turn.WaitAsync();
        try
        {
            var mark = (await store.ReadAsync<string>(ChangeMark))?.Version;
            if (mark != _mark)
            {
                await ReloadAsync();
                _mark = mark;
            }
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();

    private async Task ReloadAsync()
    {
        var keys = await store.ListAsync<Dictionary<string, Tally>>(StateTable.Settings, Summaries).Take(MaxKeys).ToListAsync();
        _versions = keys.ToDictionary(key => key.Row, key => key.Version);
        _shared = keys.SelectMany(key => key.Value)
            .GroupBy(entry => entry.Key, entry => entry.Value)
            .Where(model => model.Count() >= FewestKeysToShare)
            .ToDictionary(
                model => model.Key,
                model => new Tally(
                    model.Count() * Math.Min(MostWeightOfAKey, Median(model.Select(tally => tally.Count))),
                    Median(model.Select(tally => tally.Mean))
                )
            );
        foreach (var key in keys.Where(key => _loaded.TryGetValue(key.Row, out var loaded) && loaded.Version != key.Version))
        {
            await LoadAsync(key.Row, key.Version);
        }
    }

    private async Task LoadAsync(string keyId, string version)
    {
        var models = await store
            .ListAsync<RegressionSums>(StateTable.Settings, PartitionOf(keyId), pageSize: 20)
            .ToDictionaryAsync(row => row.Row, row => row.Value.Solve());
        if (_loaded.Count >= MaxLoadedKeys && !_loaded.ContainsKey(keyId))
        {
            _loaded.Clear();
        }

        _loaded[keyId] = new(version, models);
    }

    private static double Median(IEnumerable<double> values)
    {
        var sorted = values.Order().ToList();
        return (sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2;
    }

    private static string PartitionOf(string keyId) => $"learned:{keyId}";

    internal sealed record Tally(double Count, double Mean)
    {
        public Tally With(double score) => new(Count + 1, Mean + (score - Mean) / (Count + 1));
    }

    private sealed record Loaded(string Version, Dictionary<string, FittedRegression> Models);
}
