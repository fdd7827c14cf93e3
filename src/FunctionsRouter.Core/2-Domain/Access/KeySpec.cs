using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Access;

/// <summary>What the admin says about a key. Creating, editing and showing a key all follow from this record.</summary>
internal record KeySpec
{
    public string Name { get; init; } = "unnamed";

    public DateTimeOffset? ExpiresAt { get; init; }

    public IReadOnlyList<string>? Models { get; init; }

    public RateLimits? Limits { get; init; }

    public Budget? Budget { get; init; }

    public PerUser? PerUser { get; init; }

    public KeyPrivacy? Privacy { get; init; }

    /// <summary>The configured tools that its agent runs may call. None, unless named.</summary>
    public IReadOnlyList<string>? Tools { get; init; }

    /// <summary>The parts of the documents container that it may read. None, unless named.</summary>
    public IReadOnlyList<string>? DocumentPrefixes { get; init; }

    /// <summary>The configured directories and buckets that it may read. None, unless named.</summary>
    public IReadOnlyList<string>? DocumentSources { get; init; }
}
