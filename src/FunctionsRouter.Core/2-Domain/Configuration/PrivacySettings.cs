namespace FunctionsRouter.Core.Configuration;

/// <summary>What becomes of a request that holds private values, from the loosest to the strictest.</summary>
internal enum PrivacyAction
{
    Off,
    Mask,
    LocalOnly,
    Refuse,
}

internal enum PrivateKind
{
    Email,
    Phone,
    Card,
    Iban,
    ApiKey,
}

internal sealed record PrivacySettings
{
    public PrivacyAction Action { get; init; }

    /// <summary>The built-in kinds to look for. All, unless named.</summary>
    public IReadOnlyList<PrivateKind>? Detect { get; init; }

    /// <summary>The admin's own regular expressions, by the name that placeholders and messages give their matches.</summary>
    public IReadOnlyDictionary<string, string> Patterns { get; init; } = new Dictionary<string, string>();
}
