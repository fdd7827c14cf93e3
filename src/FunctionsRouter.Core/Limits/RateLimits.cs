using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Limits;

internal enum LimitAlgorithm
{
    SlidingWindow,
    FixedWindow,
    TokenBucket,
}

internal enum BudgetPeriod
{
    Month,
    Day,
}

/// <summary>The limits of a key or of a model.</summary>
internal sealed record RateLimits
{
    [Range(1, 1e12)]
    public long? RequestsPerMinute { get; init; }

    [Range(1, 1e12)]
    public long? TokensPerMinute { get; init; }

    [Range(1, int.MaxValue)]
    public int? Concurrency { get; init; }

    public LimitAlgorithm Algorithm { get; init; }

    /// <summary>How long a key's request may wait for allowance before it gets a 429.</summary>
    [Range(0, 120_000)]
    public int? QueueMs { get; init; }

    /// <summary>How many may wait on one instance. Unset means 100.</summary>
    [Range(1, 10_000)]
    public int? QueueSize { get; init; }
}

internal sealed record Budget
{
    [Required, Range(0, 1_000_000_000)]
    public decimal Usd { get; init; }

    public BudgetPeriod Period { get; init; }
}
