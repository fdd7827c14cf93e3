namespace FunctionsRouter.Core.Caching;

internal sealed record CacheStatistics(long Hits, long Misses, double HitRate, int EntriesInMemory);

/// <summary>What all instances know of one cache. Clearing deletes nothing: it starts a generation, and older entries stop counting.</summary>
internal sealed record CacheMetadata
{
    private const int MaxTags = 500;

    public long Generation { get; init; }

    public long AllClearedAt { get; init; }

    public IReadOnlyDictionary<string, long> TagsClearedAt { get; init; } = new Dictionary<string, long>();

    public long Hits { get; init; }

    public long Misses { get; init; }

    public bool Keeps(CacheEntry entry) =>
        entry.Generation >= AllClearedAt && entry.Tags.All(tag => entry.Generation >= TagsClearedAt.GetValueOrDefault(tag));

    public CacheMetadata Counted(long hits, long misses) => this with { Hits = Hits + hits, Misses = Misses + misses };

    public CacheMetadata Cleared(string? tag)
    {
        // To bound the list of tags, the oldest one is dropped, and every entry from before its clearing counts as cleared.
        var next = Generation + 1;
        var all =
            tag is null ? next
            : TagsClearedAt.Count >= MaxTags ? TagsClearedAt.Values.Min()
            : AllClearedAt;
        var tags = TagsClearedAt.Where(entry => entry.Value > all).ToDictionary();
        if (tag is not null)
        {
            tags[tag] = next;
        }

        return this with
        {
            Generation = next,
            AllClearedAt = all,
            TagsClearedAt = tags,
        };
    }
}
