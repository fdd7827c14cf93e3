using System.Buffers;
using System.Buffers.Text;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using FunctionsRouter.Core.Json;

namespace FunctionsRouter.Core.Privacy;

/// <summary>Gives the text that replaces this one, or null to keep it.</summary>
/// <param name="field">The name of the JSON field that holds it.</param>
internal delegate string? TextEdit(ReadOnlySpan<char> text, ReadOnlySpan<char> field);

/// <summary>Visits every text in JSON: values, names, long numbers, a tool's arguments, and text files in base64. All else stays byte for byte.</summary>
internal static class JsonTexts
{
    private const int LongestField = 64;
    private const int ShortestNumber = 7;
    private const int ShortestBinary = 200;

    /// <summary>Null if nothing was changed.</summary>
    public static JsonElement? Edit(JsonElement json, TextEdit edit, ReadOnlySpan<char> field = default) =>
        Edit(json.Raw(), edit, field) is { } edited ? RouterJson.Parse(edited.WrittenMemory) : null;

    public static string Escape(string text) => RouterJson.Serialize(text)[1..^1];

    private static ArrayBufferWriter<byte>? Edit(ReadOnlySpan<byte> json, TextEdit edit, ReadOnlySpan<char> outerField)
    {
        if (json.IsEmpty)
        {
            return null;
        }

        var reader = new Utf8JsonReader(json, new JsonReaderOptions { MaxDepth = 2 * JsonText.MaxDepth });
        var buffer = ArrayPool<char>.Shared.Rent(json.Length);
        Span<char> name = stackalloc char[LongestField];
        scoped var field = outerField;
        ArrayBufferWriter<byte>? result = null;
        var copied = 0;
        while (reader.Read())
        {
            var isNumber = reader.TokenType == JsonTokenType.Number;
            if (isNumber ? reader.ValueSpan.Length < ShortestNumber || field is "seed" : reader.TokenType is not (JsonTokenType.String or JsonTokenType.PropertyName))
            {
                continue;
            }

            var text = buffer.AsSpan(0, isNumber ? Encoding.UTF8.GetChars(reader.ValueSpan, buffer) : reader.CopyString(buffer));
            var isName = reader.TokenType == JsonTokenType.PropertyName;
            if ((isName ? edit(text, default) : EditValue(text, field, edit)) is { } replacement)
            {
                result ??= new(json.Length + 64);
                result.Write(json[copied..(int)reader.TokenStartIndex]);
                result.Write(JsonSerializer.SerializeToUtf8Bytes(replacement, RouterJson.Options));
                copied = (int)reader.TokenStartIndex + reader.ValueSpan.Length + (isNumber ? 0 : 2);
            }

            if (isName)
            {
                field = text.TryCopyTo(name) ? name[..text.Length] : default;
            }
        }

        ArrayPool<char>.Shared.Return(buffer);
        result?.Write(json[copied..]);
        return result;
    }

    private static string? EditValue(ReadOnlySpan<char> text, ReadOnlySpan<char> field, TextEdit edit)
    {
        if (field is "arguments" && JsonText.ParseOrNothing(text.ToString()) is { ValueKind: JsonValueKind.Object } arguments)
        {
            return Edit(arguments.Raw(), edit, default) is { } edited ? Encoding.UTF8.GetString(edited.WrittenSpan) : null;
        }

        var start = text.StartsWith("data:") && text[..Math.Min(text.Length, 200)].IndexOf(";base64,") is var at and >= 0 ? at + ";base64,".Length : 0;
        if ((start > 0 || field is "data" or "file_data" or "signature" or "encrypted_content") && Base64.IsValid(text[start..]))
        {
            if (TextFile(text[start..]) is { } file && edit(file, default) is { } edited)
            {
                return string.Concat(text[..start], Convert.ToBase64String(Encoding.UTF8.GetBytes(edited)));
            }

            // Plain words pass for base64 too, since it may hold spaces.
            if (start > 0 || text.Length >= ShortestBinary && !text.ContainsAny(' ', '\n'))
            {
                return null;
            }
        }

        return edit(text, field);
    }

    // The first bytes tell a picture from a text, which spares decoding it. A PDF would break if its text changed length.
    private static string? TextFile(ReadOnlySpan<char> base64)
    {
        Span<byte> head = stackalloc byte[48];
        if (base64.Length > 64 && Convert.TryFromBase64Chars(base64[..64], head, out var length) && (head[..length].Contains((byte)0) || head.StartsWith("%PDF"u8)))
        {
            return null;
        }

        var bytes = Convert.FromBase64String(base64.ToString());
        return Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : null;
    }
}
