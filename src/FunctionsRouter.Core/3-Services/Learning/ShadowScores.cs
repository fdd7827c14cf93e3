using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Queries;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Learning;

internal sealed record JudgedAnswer(Model Model, bool Passed, decimal? CostUsd);

/// <summary>What shadow calls have found for one query type. Stored, and holds no prompt.</summary>
internal sealed record ShadowTally(string QueryType)
{
    public long Samples { get; init; }

    /// <summary>The samples in which the cheaper model passed, or the dearer one failed too.</summary>
    public long CheapSufficed { get; init; }

    public double? SufficedRate => Samples == 0 ? null : Math.Round((double)CheapSufficed / Samples, 4);

    /// <summary>In those samples: what the dearer answers cost more, where the caller got the cheap one.</summary>
    public decimal SavedUsd { get; init; }

    /// <summary>The same, where the caller got the dear one.</summary>
    public decimal CouldSaveUsd { get; init; }

    /// <summary>Of the second answers and the judge.</summary>
    public decimal CostUsd { get; init; }
}

/// <summary>Passes a judge's scores on to the learner, and keeps the admin's report of them.</summary>
internal sealed class ShadowScores(PendingScores scores, IStateStore store) : IDisposable
{
    private const string Partition = "shadow";
    private const int FreeSamples = 50;
    private const int RecentSamples = 2000;

    private readonly Dictionary<string, int> _samplesByKey = [];

    // Samples end in bursts, and writers that race for one row would lose some.
    private readonly SemaphoreSlim _writing = new(1);

    /// <param name="judged">Null if either answer got no verdict. The calls cost money all the same.</param>
    public async Task AddAsync(
        RequestContext context,
        QueryClassification classification,
        (JudgedAnswer Served, JudgedAnswer Other)? judged
    )
    {
        var found = new ShadowTally(classification.QueryType) { CostUsd = context.CostUsd ?? 0 };
        if (judged is var (served, other))
        {
            var keyId = context.Scope.OnBehalfOf!;
            var scorer = IsWithinItsShare(keyId) ? Caller.Admin : new(keyId, keyId);
            scores.Add(scorer, served.Model.Id, new(classification.Features!, served.Passed ? 1 : 0, null));
            scores.Add(scorer, other.Model.Id, new(classification.Features!, other.Passed ? 1 : 0, null));

            var servedCheap = (served.Model.Quality, served.CostUsd).CompareTo((other.Model.Quality, other.CostUsd)) <= 0;
            var (cheap, dear) = servedCheap ? (served, other) : (other, served);
            var sufficed = cheap.Passed || !dear.Passed;
            var difference = sufficed ? dear.CostUsd - cheap.CostUsd ?? 0 : 0;
            found = found with
            {
                Samples = 1,
                CheapSufficed = sufficed ? 1 : 0,
                SavedUsd = servedCheap ? difference : 0,
                CouldSaveUsd = servedCheap ? 0 : difference,
            };
        }

        if (found.Samples > 0 || found.CostUsd > 0)
        {
            await _writing.WaitAsync();
            try
            {
                await store.UpdateAsync<ShadowTally>(
                    new(StateTable.Settings, Partition, found.QueryType),
                    known => known is null ? found : Sum(known, found)
                );
            }
            finally
            {
                _writing.Release();
            }
        }
    }

    public void Dispose() => _writing.Dispose();

    public async Task<List<ShadowTally>> ReportAsync() =>
        await store.ListAsync<ShadowTally>(StateTable.Settings, Partition).Select(row => row.Value).ToListAsync();

    // The judge is the admin's, but the prompts are a key's. So where several keys are active, what one sends
    // beyond the others together teaches that key alone.
    private bool IsWithinItsShare(string keyId)
    {
        lock (_samplesByKey)
        {
            var all = _samplesByKey.Values.Sum();
            if (all >= RecentSamples)
            {
                _samplesByKey.Clear();
                all = 0;
            }

            var own = _samplesByKey.GetValueOrDefault(keyId);
            _samplesByKey[keyId] = own + 1;
            return own == all || own < FreeSamples + all - own;
        }
    }

    private static ShadowTally Sum(ShadowTally a, ShadowTally b) =>
        a with
        {
            Samples = a.Samples + b.Samples,
            CheapSufficed = a.CheapSufficed + b.CheapSufficed,
            SavedUsd = a.SavedUsd + b.SavedUsd,
            CouldSaveUsd = a.CouldSaveUsd + b.CouldSaveUsd,
            CostUsd = a.CostUsd + b.CostUsd,
        };
}
