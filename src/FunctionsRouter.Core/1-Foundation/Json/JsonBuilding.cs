namespace FunctionsRouter.Core.Json;

internal static class JsonBuilding
{
    /// <summary>Removes this object's null and empty-array members, which providers refuse where they accept absence.</summary>
    public static JsonObject Trimmed(this JsonObject json)
    {
        for (var i = json.Count - 1; i >= 0; i--)
        {
            if (json.GetAt(i).Value is null or JsonArray { Count: 0 })
            {
                json.RemoveAt(i);
            }
        }

        return json;
    }

    public static JsonObject? OrNullIfEmpty(this JsonObject json) => json.Trimmed().Count == 0 ? null : json;

    public static JsonArray ToJsonArray(this IEnumerable<JsonNode?> items) => [.. items.Where(item => item is not null)];

    /// <summary>A copy that can be edited. Of two members with one name the last counts, as in JavaScript.</summary>
    public static JsonObject Editable(this JsonElement element)
    {
        var copy = new JsonObject();
        foreach (var field in element.Fields())
        {
            copy[field.Name] = field.Value.Node();
        }

        return copy;
    }

    public static ReadOnlyMemory<byte> ToBytes(this JsonNode json) => RouterJson.Write(writer => json.WriteTo(writer));

    public static void WriteIfAny(this Utf8JsonWriter writer, string name, string? value)
    {
        if (value is not null)
        {
            writer.WriteString(name, value);
        }
    }

    /// <summary>Copies the members of <paramref name="source"/> that the caller has not written itself.</summary>
    public static void WriteOthers(this Utf8JsonWriter writer, JsonElement source, params ReadOnlySpan<string> known)
    {
        foreach (var field in source.Fields())
        {
            if (!field.IsAmong(known))
            {
                field.WriteTo(writer);
            }
        }
    }
}
