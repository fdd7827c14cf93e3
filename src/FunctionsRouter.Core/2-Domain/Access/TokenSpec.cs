using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Access;

internal sealed record TokenSpec
{
    [Range(1, 3600)]
    public int TtlSeconds { get; init; } = 600;

    public IReadOnlyList<string>? Models { get; init; }

    /// <summary>The token is always this user, and sees only what is theirs.</summary>
    public string? User { get; init; }
}
