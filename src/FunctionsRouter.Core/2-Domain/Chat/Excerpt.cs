using System.Globalization;
using System.Text;

namespace FunctionsRouter.Core.Chat;

/// <summary>The start and end of a message, where instructions stand. The middle of a long one is never decoded.</summary>
internal static class Excerpt
{
    private const int PartsAtEachEnd = 4;
    private const int SearchedForNotes = 200_000;
    private const string NoteStart = "<system-reminder>";
    private const string NoteEnd = "</system-reminder>";

    /// <param name="length">About how many characters to keep.</param>
    public static string Of(Message message, int length)
    {
        var parts = message.TextValues().Select(WithoutNotes).Where(part => part.Exists()).ToList();
        if (parts.Count > 2 * PartsAtEachEnd)
        {
            parts.RemoveRange(PartsAtEachEnd, parts.Count - 2 * PartsAtEachEnd);
        }

        var text = parts.Count switch
        {
            0 => "",
            1 => Of(parts[0], length),
            _ => string.Join("\n\n", parts.Select(part => Of(part, length))),
        };
        return Of(text, length);
    }

    public static string Of(string text, int length) =>
        text.Length <= length ? text : string.Concat(text.AsSpan(0, length * 2 / 3), " ", text.AsSpan(text.Length - length / 3));

    // Claude Code puts notes of its own around the user's words, and they say nothing of the task.
    private static JsonElement WithoutNotes(JsonElement text)
    {
        // The notes stand first or last, so the middle of a long text is not searched.
        var raw = text.Raw();
        var end = Math.Min(raw.Length, SearchedForNotes);
        if (raw[..end].IndexOf("system-reminder"u8) < 0 && raw[Math.Max(end, raw.Length - end)..].IndexOf("system-reminder"u8) < 0)
        {
            return text;
        }

        var rest = text.GetString().AsSpan();
        var words = new StringBuilder();
        while (rest.IndexOf(NoteStart) is var start and >= 0 && rest[start..].IndexOf(NoteEnd) is var length and >= 0)
        {
            words.Append(rest[..start]);
            rest = rest[(start + length + NoteEnd.Length)..];
        }

        return words.Append(rest).ToString().Trim() is { Length: > 0 } left ? RouterJson.Element(left) : default;
    }

    private static string Of(JsonElement text, int length)
    {
        // An escaped character takes six bytes.
        var raw = text.Raw()[1..^1];
        return raw.Length <= 6 * length ? text.GetString()! : $"{Unescape(raw[..(4 * length)])} {Unescape(raw[^(2 * length)..])}";
    }

    // A cut may fall inside an escape or a character. The few stray characters that follow from it do no harm.
    private static string Unescape(ReadOnlySpan<byte> json)
    {
        var rest = Encoding.UTF8.GetString(json).AsSpan();
        var text = new StringBuilder(rest.Length);
        while (rest.IndexOf('\\') is var at and >= 0 && at + 1 < rest.Length)
        {
            text.Append(rest[..at]);
            rest = rest[(at + 1)..];
            var (character, width) = ReadEscape(rest);
            text.Append(character);
            rest = rest[width..];
        }

        return text.Append(rest).ToString();
    }

    private static (char Character, int Width) ReadEscape(ReadOnlySpan<char> escape) =>
        escape switch
        {
            ['u', _, _, _, _, ..] when ushort.TryParse(escape[1..5], NumberStyles.AllowHexSpecifier, null, out var code) => ((char)code, 5),
            ['n', ..] => ('\n', 1),
            ['r' or 't' or 'b' or 'f', ..] => (' ', 1),
            _ => (escape[0], 1),
        };
}
