using System.Buffers;
using System.Text;

namespace FunctionsRouter.Core.Privacy;

/// <summary>Gives the text that replaces this one, or null to keep it.</summary>
/// <param name="field">The name of the JSON field that holds it.</param>
internal delegate string? TextEdit(ReadOnlySpan<char> text, ReadOnlySpan<char> field);

/// <summary>Visits every text in JSON: values, names, long numbers, a tool's arguments, and text files in base64. All else stays byte for byte.</summary>
internal static class JsonTexts
{
    private const int LongestField = 64;
    private const int ShortestNumber = 7;

    /// <summary>Null if nothing was changed.</summary>
    /// <param name="keepsThoughts">Signed thinking stays as it is. Otherwise, if it is changed, it loses the signature that no longer fits.</param>
    public static JsonElement? Edit(JsonElement json, TextEdit edit, ReadOnlySpan<char> field = default, bool keepsThoughts = false) =>
        Edit(json.Raw(), edit, field, keepsThoughts) is { } edited ? RouterJson.Parse(edited.WrittenMemory) : null;

    public static string Escape(string text) => RouterJson.Serialize(text)[1..^1];

    /// <param name="keepsThoughts">Null within a thought or a tool's arguments, where none is looked for.</param>
    private static ArrayBufferWriter<byte>? Edit(ReadOnlySpan<byte> json, TextEdit edit, ReadOnlySpan<char> outerField, bool? keepsThoughts)
    {
        if (json.IsEmpty)
        {
            return null;
        }

        var reader = new Utf8JsonReader(json, new JsonReaderOptions { MaxDepth = 2 * JsonText.MaxDepth });
        var buffer = ArrayPool<char>.Shared.Rent(json.Length);
        Span<char> name = stackalloc char[LongestField];
        scoped var field = outerField;
        var mayHoldThoughts = keepsThoughts is not null && SignedThoughts.MayBeIn(json);
        ArrayBufferWriter<byte>? result = null;
        var copied = 0;
        while (reader.Read())
        {
            var start = (int)reader.TokenStartIndex;
            byte[]? replacement = null;
            var end = 0;
            if (mayHoldThoughts && SignedThoughts.BeginsAt(reader))
            {
                reader.Skip();
                end = (int)reader.BytesConsumed;
                replacement =
                    keepsThoughts == false && Edit(json[start..end], edit, default, null) is { } thought
                        ? SignedThoughts.Unsigned(thought.WrittenMemory)
                        : null;
            }
            else if (reader.TokenType is JsonTokenType.String or JsonTokenType.PropertyName || IsLongNumber(reader, field))
            {
                var (isNumber, isName) = (reader.TokenType == JsonTokenType.Number, reader.TokenType == JsonTokenType.PropertyName);
                var text = buffer.AsSpan(0, isNumber ? Encoding.UTF8.GetChars(reader.ValueSpan, buffer) : reader.CopyString(buffer));
                end = start + reader.ValueSpan.Length + (isNumber ? 0 : 2);
                replacement = (isName ? edit(text, default) : EditValue(text, field, edit, isNested: keepsThoughts is null)) is { } edited
                    ? JsonSerializer.SerializeToUtf8Bytes(edited, RouterJson.Options)
                    : null;
                if (isName)
                {
                    field = text.TryCopyTo(name) ? name[..text.Length] : default;
                }
            }

            if (replacement is not null)
            {
                (result ??= new(json.Length + 64)).Write(json[copied..start]);
                result.Write(replacement);
                copied = end;
            }
        }

        ArrayPool<char>.Shared.Return(buffer);
        result?.Write(json[copied..]);
        return result;
    }

    // A masked number becomes a text, which a setting or a schema's bound must not.
    private static bool IsLongNumber(in Utf8JsonReader reader, scoped ReadOnlySpan<char> field) =>
        reader is { TokenType: JsonTokenType.Number, ValueSpan.Length: >= ShortestNumber }
        && !reader.ValueSpan.Contains((byte)'.')
        && !(
            field is "seed" or "length" or "characters" or "created"
            || field.StartsWith("max")
            || field.StartsWith("min")
            || field.StartsWith("exclusiveM")
            || field.EndsWith("tokens")
            || field.EndsWith("bytes")
        );

    private static string? EditValue(ReadOnlySpan<char> text, ReadOnlySpan<char> field, TextEdit edit, bool isNested)
    {
        // Only once, since each further level would read the same text again.
        if (!isNested && field is "arguments" && JsonText.ParseOrNothing(text.ToString()) is { ValueKind: JsonValueKind.Object } arguments)
        {
            return Edit(arguments.Raw(), edit, default, null) is { } edited ? Encoding.UTF8.GetString(edited.WrittenSpan) : null;
        }

        return EncodedValues.Edit(text, field, edit);
    }
}
