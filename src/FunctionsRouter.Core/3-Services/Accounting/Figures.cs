namespace FunctionsRouter.Core.Accounting;

internal sealed record Percentiles(double? P50, double? P95, double? P99);

/// <param name="SavingUsd">Against giving every answer from the dearest model.</param>
internal sealed record Figures(
    long Requests,
    long Errors,
    long Fallbacks,
    long CacheHits,
    long Calls,
    long FailedCalls,
    long InputTokens,
    long OutputTokens,
    decimal CostUsd,
    decimal SavingUsd,
    Percentiles LatencyMs
)
{
    public static Figures Of(Totals t) =>
        new(
            t.Requests,
            t.Errors,
            t.Fallbacks,
            t.CacheHits,
            t.Calls,
            t.FailedCalls,
            t.InputTokens,
            t.OutputTokens,
            t.CostUsd,
            t.DearestCostUsd - t.CostUsd,
            new(t.Percentile(0.5), t.Percentile(0.95), t.Percentile(0.99))
        );
}
