using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

internal enum CacheMode
{
    Off,
    CacheFirst,
    NetworkFirst,
    StaleWhileRevalidate,
    CacheOnly,
}

internal sealed record CacheSettings
{
    public const int MaxTtlSeconds = 366 * 86_400;

    public CacheMode Mode { get; init; }

    [Range(1, MaxTtlSeconds)]
    public int TtlSeconds { get; init; } = 3600;

    /// <summary>How long after its TTL an answer may still be served as stale.</summary>
    [Range(0, MaxTtlSeconds)]
    public int StaleSeconds { get; init; } = 86_400;

    /// <summary>Unset, only an identical request gets a cached answer.</summary>
    public SimilaritySettings? Similarity { get; init; }
}
