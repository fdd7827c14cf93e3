namespace FunctionsRouter.Core.Privacy;

/// <summary>Where a text holds a private value.</summary>
/// <param name="Label">Its kind, as placeholders name it.</param>
internal readonly record struct Finding(int Start, int End, string Label)
{
    public const string Email = "EMAIL";
    public const string Phone = "PHONE";
    public const string Card = "CARD";
    public const string Iban = "IBAN";
    public const string ApiKey = "API_KEY";

    /// <summary>The value without the escapes that it was written with.</summary>
    public string Value { get; init; } = "";

    /// <summary>Only the words before it gave it away, so elsewhere it has to be looked for as it is.</summary>
    public bool NeedsContext { get; init; }
}
