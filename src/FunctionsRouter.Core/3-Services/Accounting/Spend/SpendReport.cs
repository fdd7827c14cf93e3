using FunctionsRouter.Core.Access;

namespace FunctionsRouter.Core.Accounting;

/// <summary>Says who spent what. Every grouping sums to the same total, that of /v1/admin/stats.</summary>
internal sealed class SpendReport(UsageStore usage, UserSpendStore users, KeyStore keys)
{
    private const int MaxLines = 500_000;

    /// <summary>By day, and within a day the dearest first.</summary>
    public async Task<Result<List<SpendLine>>> BuildAsync(SpendQuery query, CancellationToken cancellation)
    {
        var sums = new Dictionary<Group, Spent>();
        await foreach (var (of, spent) in ReadAsync(query).WithCancellation(cancellation))
        {
            if ((query.Key ?? of.Key) != of.Key || (query.Model ?? of.Model) != of.Model || (query.User ?? of.User) != of.User)
            {
                continue;
            }

            var group = of.In(query);
            sums[group] = sums.GetValueOrDefault(group) + spent;
            if (sums.Count > MaxLines)
            {
                return RouterError.Invalid($"The report has over {MaxLines} lines. Name a 'key', or a shorter time.");
            }
        }

        var names = keys.All.ToDictionary(key => key.Id, key => key.Spec.Name);
        var lines =
            from sum in sums
            let of = sum.Key
            let spent = sum.Value
            where spent.Requests > 0 || spent.CostUsd > 0 || spent.InputTokens > 0
            select new SpendLine(
                of.User,
                of.Key,
                of.Key is null ? null : names.GetValueOrDefault(of.Key, of.Key),
                of.Model,
                of.Day,
                spent.Requests,
                spent.InputTokens,
                spent.OutputTokens,
                spent.CostUsd
            );
        return lines
            .OrderBy(line => line.Day)
            .ThenByDescending(line => line.CostUsd)
            .ThenBy(line => $"{line.Key} {line.Model} {line.User}", StringComparer.Ordinal)
            .ToList();
    }

    // What no user has spent is the keys' totals less the users'. So requests that name none cost no further row.
    private async IAsyncEnumerable<(Group Of, Spent Spent)> ReadAsync(SpendQuery query)
    {
        if (query.User is null)
        {
            await foreach (var row in usage.ReadAsync(query.From, query.To))
            {
                foreach (var (of, totals) in row.Cells)
                {
                    yield return (
                        new(null, of.Key, of.Model, DayOf(row.At)),
                        new(totals.Requests, totals.InputTokens, totals.OutputTokens, totals.CostUsd)
                    );
                }
            }
        }

        if (query.User is not null || query.Groups(SpendGroup.User))
        {
            await foreach (var row in users.ReadAsync(query.From, query.To))
            {
                foreach (var (of, spent) in row.Cells)
                {
                    yield return (new(of.User, of.Key, of.Model, DayOf(row.At)), spent);
                    yield return (new(null, of.Key, of.Model, DayOf(row.At)), -spent);
                }
            }
        }
    }

    private static DateOnly DayOf(DateTimeOffset at) => DateOnly.FromDateTime(at.UtcDateTime);

    private readonly record struct Group(string? User, string? Key, string? Model, DateOnly? Day)
    {
        public Group In(SpendQuery query) =>
            new(
                query.Groups(SpendGroup.User) ? User : null,
                query.Groups(SpendGroup.Key) ? Key : null,
                query.Groups(SpendGroup.Model) ? Model : null,
                query.Groups(SpendGroup.Day) ? Day : null
            );
    }
}
