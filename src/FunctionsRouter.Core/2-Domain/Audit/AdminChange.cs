namespace FunctionsRouter.Core.Audit;

/// <summary>One change to a key, the configuration or the catalog.</summary>
/// <param name="Action">Such as `key.edited`.</param>
internal sealed record AdminChange(DateTimeOffset At, string Action, IReadOnlyList<FieldChange> Changes)
{
    /// <summary>The id of the key that was changed.</summary>
    public string? Key { get; init; }

    public string? KeyName { get; init; }

    /// <summary>Of the configuration, after the change.</summary>
    public long? Version { get; init; }

    /// <summary>How many further fields changed.</summary>
    public int? LeftOut { get; init; }
}
