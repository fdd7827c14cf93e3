namespace FunctionsRouter.Core.Accounting;

/// <summary>The body of /v1/admin/stats.</summary>
/// <param name="AnswersByQueryType">For each query type, how many requests each model answered.</param>
internal sealed record UsageReport(
    DateTimeOffset From,
    DateTimeOffset To,
    int StepSeconds,
    Figures Total,
    IReadOnlyDictionary<string, Figures> ByModel,
    IReadOnlyDictionary<string, Figures> ByKey,
    IReadOnlyDictionary<string, Figures> ByQueryType,
    IReadOnlyDictionary<string, Figures> ByTime,
    IReadOnlyDictionary<string, SortedDictionary<string, long>> AnswersByQueryType
)
{
    public static async Task<UsageReport> BuildAsync(UsageStore usage, DateTimeOffset from, DateTimeOffset to, Func<UsageKey, bool> filter)
    {
        var step = (to - from).TotalHours switch
        {
            <= 6 => UsageStore.Period,
            <= 7 * 24 => TimeSpan.FromHours(1),
            _ => TimeSpan.FromDays(1),
        };
        var total = new Totals();
        var byModel = new Breakdown();
        var byKey = new Breakdown();
        var byType = new Breakdown();
        var byTime = new Breakdown();
        var answers = new SortedDictionary<string, SortedDictionary<string, long>>(StringComparer.Ordinal);
        await foreach (var row in usage.ReadAsync(from, to))
        {
            foreach (var (of, totals) in row.Cells.Where(cell => filter(cell.Of)))
            {
                total.Add(totals);
                byModel.Add(of.Model, totals);
                byKey.Add(of.Key, totals);
                byType.Add(of.QueryType, totals);
                if (totals.Requests - totals.Errors is > 0 and var answered)
                {
                    var models = answers.GetValueOrDefault(of.QueryType) ?? (answers[of.QueryType] = new(StringComparer.Ordinal));
                    models[of.Model] = models.GetValueOrDefault(of.Model) + answered;
                }

                byTime.Add($"{UsageStore.Floor(row.At, step):s}Z", totals);
            }
        }

        return new(
            from,
            to,
            (int)step.TotalSeconds,
            Figures.Of(total),
            byModel.ToFigures(),
            byKey.ToFigures(),
            byType.ToFigures(),
            byTime.ToFigures(),
            answers
        );
    }

    private sealed class Breakdown
    {
        private readonly SortedDictionary<string, Totals> _byName = new(StringComparer.Ordinal);

        public void Add(string name, Totals totals) => _byName[name] = (_byName.GetValueOrDefault(name) ?? new()).Add(totals);

        public Dictionary<string, Figures> ToFigures() => _byName.ToDictionary(entry => entry.Key, entry => Figures.Of(entry.Value));
    }
}
