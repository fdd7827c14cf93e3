using System.ComponentModel.DataAnnotations;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Access;

/// <summary>What the admin says about a key.</summary>
internal sealed record KeySpec
{
    public string Name { get; init; } = "unnamed";

    public IReadOnlyList<string>? Models { get; init; }

    public RateLimits? Limits { get; init; }

    public Budget? Budget { get; init; }

    /// <summary>The configured tools that its agent runs may call. None, unless named.</summary>
    public IReadOnlyList<string>? Tools { get; init; }

    /// <summary>The parts of the documents container that it may read. None, unless named.</summary>
    public IReadOnlyList<string>? DocumentPrefixes { get; init; }
}

/// <summary>A key as stored. The key is long and random, so a plain SHA-256 of it cannot be reversed.</summary>
internal sealed record CallerKey(string Id, string Hash, KeySpec Spec, DateTimeOffset CreatedAt, DateTimeOffset? RevokedAt = null)
{
    public static string HashOf(string key) => Digest.Of(key, length: 64);

    public Caller ToCaller() =>
        new(Id, Spec.Name)
        {
            Models = Spec.Models,
            Limits = Spec.Limits,
            Budget = Spec.Budget,
            Tools = Spec.Tools,
            DocumentPrefixes = Spec.DocumentPrefixes,
        };
}

internal sealed record TokenSpec
{
    [Range(1, 3600)]
    public int TtlSeconds { get; init; } = 600;

    public IReadOnlyList<string>? Models { get; init; }
}
