using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace FunctionsRouter.Core.Json;

/// <summary>Parses JSON from outside so that no later read of it can throw.</summary>
internal static class JsonText
{
    public const int MaxDepth = 64;

    private static readonly JsonDocumentOptions Strict = new() { MaxDepth = MaxDepth };

    private static readonly JsonDocumentOptions Edited = Strict with
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
    };

    /// <summary>Parses what a program sent. The bytes may be changed in place, and are not kept.</summary>
    public static Result<JsonElement> Parse(Span<byte> utf8) => Parse(utf8, Strict);

    /// <summary>The same without a copy, for a large text. The result keeps the bytes, which nothing else may use.</summary>
    public static Result<JsonElement> ParseInPlace(Memory<byte> utf8) => Parse(utf8.Span, Strict, kept: utf8);

    /// <summary>Parses a file that a person saved: any Unicode encoding, comments and trailing commas.</summary>
    public static Result<JsonElement> ParseEdited(ReadOnlySpan<byte> file) =>
        SavedText.Decode(file).TryGet(out var text, out var error)
            ? Parse(Encoding.UTF8.GetBytes(SavedText.WithoutFence(text)), Edited)
            : error;

    /// <summary>The value in <paramref name="text"/>, or an undefined element if it is not JSON.</summary>
    public static JsonElement ParseOrNothing(string? text) =>
        Parse(Encoding.UTF8.GetBytes(text ?? "")).TryGet(out var value, out _) ? value : default;

    private static Result<JsonElement> Parse(Span<byte> utf8, JsonDocumentOptions options, Memory<byte> kept = default)
    {
        if (utf8.StartsWith(Encoding.UTF8.Preamble))
        {
            utf8 = utf8[3..];
        }

        if (!Utf8.IsValid(utf8))
        {
            return new RouterError(ErrorCode.InvalidJson, "The JSON is not valid UTF-8. Send it as UTF-8.");
        }

        if (utf8.IndexOfAnyExcept(" \t\r\n"u8) < 0)
        {
            return new RouterError(ErrorCode.InvalidJson, "The JSON is empty.");
        }

        ReplaceLoneSurrogates(utf8);
        try
        {
            return kept.IsEmpty ? JsonElement.Parse(utf8, options) : JsonDocument.Parse(kept[^utf8.Length..], options).RootElement;
        }
        catch (JsonException e)
        {
            // The parser quotes a bad literal up to the end of the text, which may hold a secret.
            var cause = e.Message.Contains("invalid JSON literal", StringComparison.Ordinal)
                ? "text must be in double quotes, and true, false and null in lower case."
                : e.Message.Split(" LineNumber:")[0].Replace(" Change the reader options.", "", StringComparison.Ordinal);
            return new RouterError(
                ErrorCode.InvalidJson,
                $"The JSON is broken at line {e.LineNumber + 1}, column {e.BytePositionInLine + 1}: {cause}"
            );
        }
    }

    // JavaScript sends half an emoji when it cuts a string. That is legal JSON, but .NET refuses to read it as text.
    private static void ReplaceLoneSurrogates(Span<byte> json)
    {
        if (json.IndexOf("\\ud"u8) < 0 && json.IndexOf("\\uD"u8) < 0)
        {
            return;
        }

        while (json.IndexOf((byte)'\\') is var at and >= 0)
        {
            json = json[at..];
            var unit = EscapedUnit(json);
            var paired = char.IsHighSurrogate(unit) && char.IsLowSurrogate(EscapedUnit(json[6..]));
            if (char.IsSurrogate(unit) && !paired)
            {
                "\\ufffd"u8.CopyTo(json);
            }

            json = json[Math.Min(json.Length, paired ? 12 : 2)..];
        }
    }

    private static char EscapedUnit(ReadOnlySpan<byte> json) =>
        json.Length >= 6 && json.StartsWith("\\u"u8) && ushort.TryParse(json[2..6], NumberStyles.AllowHexSpecifier, null, out var unit)
            ? (char)unit
            : '\0';
}
