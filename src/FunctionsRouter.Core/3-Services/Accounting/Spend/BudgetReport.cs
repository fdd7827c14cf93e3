using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Limits;

namespace FunctionsRouter.Core.Accounting;

/// <summary>Forecasts the budgets of active keys, of their users who have spent, and of self-teaching.</summary>
internal sealed class BudgetReport(SpendReport spend, KeyStore keys, AllowanceRegistry allowances, TimeProvider time)
{
    private const int ReadsAtOnce = 16;

    /// <summary>Those that run out first lead. The spend report gives the order, since reading every ledger would take minutes.</summary>
    public async Task<Result<(List<BudgetForecast> Page, int Total)>> BuildAsync(
        ActiveConfig config,
        OwnerKind? only,
        int first,
        int limit,
        CancellationToken cancellation
    )
    {
        await keys.RefreshAsync();
        var now = time.GetUtcNow();
        var all = new List<(BudgetOwner Owner, BudgetForecast Forecast)>();
        void Add(BudgetOwner owner, decimal spent) => all.Add((owner, BudgetForecast.Of(owner, spent, now)));

        var active = keys.All.Where(key => key.StatusAt(now) == KeyStatus.Active).ToList();
        foreach (var period in Enum.GetValues<BudgetPeriod>())
        {
            var own = active.FindAll(key => only != OwnerKind.User && key.Spec.Budget?.Period == period);
            var ofUsers = active
                .Where(key => only != OwnerKind.Key && key.Spec.PerUser?.Budget?.Period == period)
                .ToDictionary(key => key.Id);
            if (own.Count + ofUsers.Count == 0)
            {
                continue;
            }

            var (start, end) = BudgetForecast.PeriodAt(period, now);
            var query = new SpendQuery([ofUsers.Count > 0 ? SpendGroup.User : SpendGroup.Key], start, end);
            if (!(await spend.BuildAsync(query, cancellation)).TryGet(out var lines, out var error))
            {
                return error;
            }

            var byKey = lines.ToLookup(line => line.Key);
            own.ForEach(key => Add(new(key.ToCaller(), null, key.Spec.Budget!, key.CreatedAt), byKey[key.Id].Sum(line => line.CostUsd)));
            foreach (var key in ofUsers.Values)
            {
                var users = new BudgetOwner(key.ToCaller(), null, key.Spec.PerUser!.Budget!, key.CreatedAt);
                foreach (var line in byKey[key.Id].Where(line => line.User is not null))
                {
                    Add(users with { User = line.User }, line.CostUsd);
                }
            }
        }

        if (only != OwnerKind.User && config.Settings.Routing.Shadow?.Budget is { } budget)
        {
            var shadow = Caller.Shadow with { Budget = budget };
            Add(new(shadow, null, budget, default), await allowances.SpentUsdAsync(shadow) ?? 0);
        }

        var ordered = all.OrderBy(one => one.Forecast.RunsOutAt ?? DateTimeOffset.MaxValue)
            .ThenByDescending(one => (double)one.Forecast.ProjectedUsd / Math.Max((double)one.Owner.Budget.Usd, double.Epsilon))
            .ThenBy(one => one.Forecast.Key, StringComparer.Ordinal)
            .ThenBy(one => one.Forecast.User, StringComparer.Ordinal);
        var page = new List<BudgetForecast>();
        foreach (var some in ordered.Skip(first).Take(limit).Chunk(ReadsAtOnce))
        {
            cancellation.ThrowIfCancellationRequested();
            page.AddRange(await Task.WhenAll(some.Select(one => FromLedgerAsync(one.Owner, one.Forecast, now))));
        }

        return (page, all.Count);
    }

    // A key's ledger is what stops it, and what the list of keys shows.
    private async Task<BudgetForecast> FromLedgerAsync(BudgetOwner owner, BudgetForecast reported, DateTimeOffset now) =>
        owner.User is null && await allowances.SpentUsdAsync(owner.Caller) is { } spent ? BudgetForecast.Of(owner, spent, now) : reported;
}
