using System.Buffers;

namespace FunctionsRouter.Core.Privacy;

internal static class Characters
{
    /// <summary>Beyond either end of the text there is a character that belongs to no value.</summary>
    public static char At(this ReadOnlySpan<char> text, int index) => (uint)index < (uint)text.Length ? text[index] : '\0';

    /// <summary>A letter or digit of a script that puts spaces between words. In others, a value touches the words around it.</summary>
    public static bool IsWordPart(this char c) => c < '\u0530' && char.IsLetterOrDigit(c);

    public static bool IsSpace(this char c) => c is ' ' or '\u00a0' or '\u2009' or '\u202f';

    public static bool IsDash(this char c) => c is '-' or (>= '\u2010' and <= '\u2013');

    /// <summary>Where the run of <paramref name="members"/> that begins at <paramref name="start"/> ends.</summary>
    public static int EndOfRun(this ReadOnlySpan<char> text, int start, SearchValues<char> members) =>
        text[start..].IndexOfAnyExcept(members) is var length and >= 0 ? start + length : text.Length;

    /// <summary>Past the few spaces, dashes, dots or line breaks between two groups of a card number or an IBAN.</summary>
    public static int AfterGap(this ReadOnlySpan<char> text, int at)
    {
        var end = text.At(at) == '.' ? at + 1 : at;
        while (text.At(at) != '.' && end - at < 3 && text.At(end) is var c && (c.IsSpace() || c.IsDash() || c is '\r' or '\n'))
        {
            end++;
        }

        return end;
    }
}
