using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

internal enum LimitAlgorithm
{
    SlidingWindow,
    FixedWindow,
    TokenBucket,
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
