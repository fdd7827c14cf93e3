namespace FunctionsRouter.Core.Json;

/// <summary>
/// Makes new JSON around a caller's text by copying its bytes once. The ordinary writers decode a text and escape it again,
/// in buffers of up to six times its size.
/// </summary>
internal static class JsonSplicing
{
    private const int Large = 64 << 10;

    private static readonly JsonDocumentOptions Deep = new() { MaxDepth = 2 * JsonText.MaxDepth };

    public static JsonElement Between(ReadOnlySpan<byte> before, JsonElement value, ReadOnlySpan<byte> after)
    {
        var json = GC.AllocateUninitializedArray<byte>(before.Length + value.Raw().Length + after.Length);
        before.CopyTo(json);
        value.Raw().CopyTo(json.AsSpan(before.Length));
        after.CopyTo(json.AsSpan(^after.Length));
        return Keep(json);
    }

    /// <param name="about">The size of what it was made from.</param>
    public static ReadOnlyMemory<byte> ToBytes(this JsonNode json, int about) =>
        RouterJson.Write(
            writer =>
            {
                if (about < Large)
                {
                    json.WriteTo(writer);
                }
                else
                {
                    Write(writer, json, depth: 0);
                }
            },
            about + about / 16 + 512
        );

    /// <inheritdoc cref="ToBytes"/>
    public static JsonElement ToElement(this JsonNode json, int about) => Keep(json.ToBytes(about));

    private static JsonElement Keep(ReadOnlyMemory<byte> json) =>
        json.Length < Large ? JsonElement.Parse(json.Span, Deep) : JsonDocument.Parse(json, Deep).RootElement;

    private static void Write(Utf8JsonWriter writer, JsonNode? node, int depth)
    {
        // Texts stand no deeper than in a part of a tool's result.
        const int DeepestText = 7;
        if (node is JsonValue value && value.TryGetValue<JsonElement>(out var element))
        {
            writer.WriteRawValue(element.Raw(), skipInputValidation: true);
        }
        else if (node is JsonArray items && depth < DeepestText)
        {
            writer.WriteStartArray();
            foreach (var item in items)
            {
                Write(writer, item, depth + 1);
            }

            writer.WriteEndArray();
        }
        else if (node is JsonObject fields && depth < DeepestText && CanOpen(fields))
        {
            writer.WriteStartObject();
            foreach (var (name, field) in fields)
            {
                writer.WritePropertyName(name);
                Write(writer, field, name is "tools" ? DeepestText : depth + 1);
            }

            writer.WriteEndObject();
        }
        else if (node is null)
        {
            writer.WriteNullValue();
        }
        else
        {
            node.WriteTo(writer);
        }
    }

    // A caller's object may have a name twice, and can then only be written whole.
    private static bool CanOpen(JsonObject json)
    {
        try
        {
            return json.Count > 0;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }
}
