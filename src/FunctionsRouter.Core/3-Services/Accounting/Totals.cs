namespace FunctionsRouter.Core.Accounting;

/// <summary>What is counted. Requests count under the model that answered, and calls under the model that was called.</summary>
internal sealed class Totals
{
    // Each bucket of latency is a tenth wider than the last, so percentiles are within 5%.
    private const double BucketGrowth = 1.1;

    public long Requests { get; set; }

    public long Errors { get; set; }

    public long Fallbacks { get; set; }

    public long CacheHits { get; set; }

    public long Calls { get; set; }

    public long FailedCalls { get; set; }

    public long InputTokens { get; set; }

    public long OutputTokens { get; set; }

    public decimal CostUsd { get; set; }

    /// <summary>What the answers would have cost from the dearest model.</summary>
    public decimal DearestCostUsd { get; set; }

    public Dictionary<int, long> Latencies { get; init; } = [];

    public void AddLatency(double ms) => AddToBucket((int)Math.Round(Math.Log(Math.Max(0.01, ms), BucketGrowth)), 1);

    public Totals Add(Totals other)
    {
        Requests += other.Requests;
        Errors += other.Errors;
        Fallbacks += other.Fallbacks;
        CacheHits += other.CacheHits;
        Calls += other.Calls;
        FailedCalls += other.FailedCalls;
        InputTokens += other.InputTokens;
        OutputTokens += other.OutputTokens;
        CostUsd += other.CostUsd;
        DearestCostUsd += other.DearestCostUsd;
        foreach (var (bucket, count) in other.Latencies)
        {
            AddToBucket(bucket, count);
        }

        return this;
    }

    public double? Percentile(double share)
    {
        var remaining = share * Latencies.Values.Sum();
        foreach (var (bucket, count) in Latencies.OrderBy(entry => entry.Key))
        {
            remaining -= count;
            if (remaining <= 0)
            {
                return Math.Round(Math.Pow(BucketGrowth, bucket), 2);
            }
        }

        return null;
    }

    private void AddToBucket(int bucket, long count) => Latencies[bucket] = Latencies.GetValueOrDefault(bucket) + count;
}
