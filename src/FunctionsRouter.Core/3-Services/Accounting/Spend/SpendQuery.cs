namespace FunctionsRouter.Core.Accounting;

internal enum SpendGroup
{
    User,
    Key,
    Model,
    Day,
}

/// <param name="To">The first moment that is left out.</param>
internal sealed record SpendQuery(IReadOnlyList<SpendGroup> GroupBy, DateTimeOffset From, DateTimeOffset To)
{
    public string? Key { get; init; }

    public string? User { get; init; }

    public string? Model { get; init; }

    /// <summary>A user's id means something only under its key, so users are grouped by key too.</summary>
    public bool Groups(SpendGroup group) => GroupBy.Contains(group) || group == SpendGroup.Key && GroupBy.Contains(SpendGroup.User);
}
