namespace FunctionsRouter.Core.Audit;

/// <summary>
/// What the list of changes keeps of a value. Secrets belong in settings and not in the configuration, but one that was
/// pasted there by mistake would outlast its removal. So free-form values are hidden, and an address keeps only its host.
/// </summary>
internal static class ShownValue
{
    private const string Hidden = "(hidden)";
    private const int MaxLength = 1000;

    public static bool IsHidden(string path) =>
        path.EndsWith(".headers", StringComparison.Ordinal)
        || path.EndsWith(".parameters", StringComparison.Ordinal)
        || path.EndsWith("privacy.patterns", StringComparison.Ordinal);

    public static JsonElement? Of(string path, JsonElement value) =>
        !value.Exists() ? null
        : RouterJson.Element(Redact(path, value)) is var shown && shown.Raw().Length <= MaxLength ? shown
        : RouterJson.Element(Spelling.Shorten(shown.ToString(), MaxLength));

    private static JsonNode? Redact(string path, JsonElement value) =>
        IsHidden(path) ? Hidden
        : value.IsObject() ? RedactMembers(path, value)
        : value.IsArray() ? value.Items().Select(item => Redact(path, item)).ToJsonArray()
        : Uri.TryCreate(value.Text(), UriKind.Absolute, out var address) && address.Scheme is "http" or "https"
            ? $"{address.Scheme}://{address.Authority}{(address.PathAndQuery == "/" ? "" : "/...")}"
        : value.Node();

    private static JsonObject RedactMembers(string path, JsonElement value) =>
        new(value.Fields().Select(field => KeyValuePair.Create(field.Name, Redact($"{path}.{field.Name}", field.Value))));
}
