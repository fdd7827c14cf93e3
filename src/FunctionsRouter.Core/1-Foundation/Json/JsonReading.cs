using System.Runtime.InteropServices;

namespace FunctionsRouter.Core.Json;

/// <summary>Forgiving reads: a value that is missing or of another type is simply absent.</summary>
internal static class JsonReading
{
    private static readonly JsonElement NoItems = JsonElement.Parse("[]");
    private static readonly JsonElement NoFields = JsonElement.Parse("{}");

    public static JsonElement Get(this JsonElement element, string name) =>
        element.IsObject() && element.TryGetProperty(name, out var value) ? value : default;

    public static JsonElement First(this JsonElement element) => element.IsArray() && element.GetArrayLength() > 0 ? element[0] : default;

    public static bool Exists(this JsonElement element) => element.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    public static bool IsObject(this JsonElement element) => element.ValueKind == JsonValueKind.Object;

    public static bool IsArray(this JsonElement element) => element.ValueKind == JsonValueKind.Array;

    public static bool IsText(this JsonElement element) => element.ValueKind == JsonValueKind.String;

    public static bool IsTrue(this JsonElement element) => element.ValueKind == JsonValueKind.True;

    public static bool Is(this JsonElement element, string text) => element.IsText() && element.ValueEquals(text);

    public static JsonElement Or(this JsonElement element, JsonElement other) => element.Exists() ? element : other;

    public static string? Text(this JsonElement element) => element.IsText() ? element.GetString() : null;

    public static double? Number(this JsonElement element) =>
        element.ValueKind == JsonValueKind.Number && element.TryGetDouble(out var number) && double.IsFinite(number) ? number : null;

    /// <summary>A whole number from zero up, small enough that sums of a few cannot overflow.</summary>
    public static int? Count(this JsonElement element) =>
        element.Number() is >= 0 and <= 500_000_000 and var number && double.IsInteger(number) ? (int)number : null;

    public static JsonElement.ArrayEnumerator Items(this JsonElement element) => (element.IsArray() ? element : NoItems).EnumerateArray();

    public static JsonElement.ObjectEnumerator Fields(this JsonElement element) =>
        (element.IsObject() ? element : NoFields).EnumerateObject();

    /// <summary>The bytes as they arrived, quotes and escapes included, without a copy.</summary>
    public static ReadOnlySpan<byte> Raw(this JsonElement element) =>
        element.ValueKind == JsonValueKind.Undefined ? [] : JsonMarshal.GetRawUtf8Value(element);

    /// <summary>A view for placing the value in a new document, without a copy.</summary>
    public static JsonNode? Node(this JsonElement element) =>
        element.ValueKind switch
        {
            JsonValueKind.Object => JsonObject.Create(element),
            JsonValueKind.Array => JsonArray.Create(element),
            JsonValueKind.Undefined or JsonValueKind.Null => null,
            _ => JsonValue.Create(element),
        };

    /// <summary>Whether it holds nothing but nulls and empty strings, however deep.</summary>
    public static bool IsBlank(this JsonElement element) =>
        element.ValueKind switch
        {
            JsonValueKind.Undefined or JsonValueKind.Null => true,
            JsonValueKind.String => element.ValueEquals(""u8),
            JsonValueKind.Array => element.EnumerateArray().All(IsBlank),
            JsonValueKind.Object => element.EnumerateObject().All(field => field.Value.IsBlank()),
            _ => false,
        };

    /// <summary>Whether it is anything but a text with more than white space. The start of a long text usually tells, so it is not decoded.</summary>
    public static bool LacksText(this JsonElement element)
    {
        var raw = element.Raw();
        return !element.IsText()
            || raw[1..].TrimStart(" "u8)[0] is not (> (byte)'"' and < 127 and not (byte)'\\')
                && string.IsNullOrWhiteSpace(element.GetString());
    }

    public static bool IsAmong(this JsonProperty field, params ReadOnlySpan<string> names)
    {
        foreach (var name in names)
        {
            if (field.NameEquals(name))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether a member that is not among the <paramref name="known"/> holds anything.</summary>
    public static bool HasOthers(this JsonElement element, params ReadOnlySpan<string> known)
    {
        foreach (var field in element.Fields())
        {
            if (!field.IsAmong(known) && !field.Value.IsBlank())
            {
                return true;
            }
        }

        return false;
    }
}
