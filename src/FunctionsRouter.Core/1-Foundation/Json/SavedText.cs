using System.Text;
using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Json;

/// <summary>Decodes a text file as editors and shells save it: UTF-8, UTF-16 or UTF-32, with or without a mark.</summary>
internal static partial class SavedText
{
    public static Result<string> Decode(ReadOnlySpan<byte> file)
    {
        Encoding encoding = file switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [> 0, 0, 0, 0, ..] => Utf32(bigEndian: false),
            [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, > 0, ..] => Utf32(bigEndian: true),
            [0xFF, 0xFE, ..] or [> 0, 0, ..] => Utf16(bigEndian: false),
            [0xFE, 0xFF, ..] or [0, > 0, ..] => Utf16(bigEndian: true),
            _ => new UTF8Encoding(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true),
        };
        try
        {
            return encoding.GetString(file).TrimStart('\uFEFF');
        }
        catch (DecoderFallbackException e)
        {
            var line = file[..Math.Clamp(e.Index, 0, file.Length)].Count((byte)'\n') + 1;
            return RouterError.Invalid(
                $"Line {line} is not valid {encoding.WebName.ToUpperInvariant()}, so the file may be in a legacy code page. Save it as UTF-8."
            );
        }
    }

    /// <summary>Also reads Windows-1252, in which spreadsheets and older editors save, and UTF-8 with a few damaged bytes.</summary>
    public static Result<string> DecodeAny(ReadOnlySpan<byte> file)
    {
        if (Decode(file).TryGet(out var text, out var notUnicode))
        {
            return text;
        }

        var mended = Encoding.UTF8.GetString(file);
        var damaged = mended.AsSpan().Count('\uFFFD');
        if (mended.Count(c => !char.IsAscii(c)) - damaged > 2 * damaged)
        {
            return mended.TrimStart('\uFEFF');
        }

        var western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(file);
        return WordInOtherScript().IsMatch(western) ? notUnicode : western;
    }

    /// <summary>Empties the fence lines around text that was copied from a chat or a README. Line numbers stay as they are.</summary>
    public static string WithoutFence(string text) => text.AsSpan().TrimStart().StartsWith("```") ? OuterFence().Replace(text, "") : text;

    [GeneratedRegex(@"(?<=\A\s*)```\w*|```(?=\s*\z)")]
    private static partial Regex OuterFence();

    // Western text has its accents among plain letters. Any other code page would only be guessed wrong.
    [GeneratedRegex(@"[^\0-\x7F\xA0]{4}")]
    private static partial Regex WordInOtherScript();

    private static UTF32Encoding Utf32(bool bigEndian) => new(bigEndian, byteOrderMark: true, throwOnInvalidCharacters: true);

    private static UnicodeEncoding Utf16(bool bigEndian) => new(bigEndian, byteOrderMark: true, throwOnInvalidBytes: true);
}
