using FunctionsRouter.Core.Access;

namespace FunctionsRouter.Functions.Admin;

/// <summary>A key as the admin sees it: every field that can be set, and what the router knows of it.</summary>
internal sealed record KeyView : KeySpec
{
    private KeyView(KeySpec spec)
        : base(spec) { }

    public required string Id { get; init; }

    /// <summary>Only in the answer to its creation or rotation.</summary>
    public string? Key { get; init; }

    /// <summary>In the budget's current period.</summary>
    public decimal? SpentUsd { get; init; }

    public required DateTimeOffset CreatedAt { get; init; }

    public DateTimeOffset? RotatedAt { get; init; }

    /// <summary>When the secret that the last rotation replaced stops working.</summary>
    public DateTimeOffset? GraceEndsAt { get; init; }

    public DateTimeOffset? RevokedAt { get; init; }

    public static KeyView Of(CallerKey key, decimal? spentUsd) =>
        new(key.Spec)
        {
            Id = key.Id,
            SpentUsd = spentUsd,
            CreatedAt = key.CreatedAt,
            RotatedAt = key.RotatedAt,
            GraceEndsAt = key.OldSecrets?[0].Until,
            RevokedAt = key.RevokedAt,
        };
}
