namespace FunctionsRouter.Core.Privacy;

internal static class Emails
{
    private const int LongestName = 64;
    private const int LongestDomain = 255;

    // As in icon@2x.png, and the units of systemd.
    private static readonly string[] FileEndings =
    [
        "png",
        "jpg",
        "jpeg",
        "gif",
        "svg",
        "webp",
        "avif",
        "js",
        "css",
        "json",
        "tgz",
        "service",
    ];

    public static void Find(ReadOnlySpan<char> text, List<Finding> found)
    {
        for (var from = 0; text[from..].IndexOf('@') is var offset and >= 0; from += offset + 1)
        {
            var at = from + offset;
            var (start, end) = (StartOfName(text, at), EndOfDomain(text, at + 1));
            if (start < at && text[start..at] is not "git" && IsDomain(text[(at + 1)..end]) && !IsCall(text, end))
            {
                found.Add(new(start, end, Finding.Email));
            }
        }
    }

    // As in a@b.dot(c), and unlike ann@example.org(work).
    private static bool IsCall(ReadOnlySpan<char> text, int end) =>
        text.At(end) == '(' && text[(end - 4)..end] is not (".com" or ".org" or ".net" or ".edu") && text[end - 3] != '.';

    private static int StartOfName(ReadOnlySpan<char> text, int at)
    {
        var start = at;
        for (var i = at - 1; i >= 0 && at - i <= LongestName; i--)
        {
            if (text[i].IsWordPart())
            {
                start = i;
            }
            else if (text[i] is not ('.' or '_' or '%' or '+' or '-') && !IsApostrophe(text, i))
            {
                break;
            }
        }

        return start;
    }

    // As in o'brien, and unlike the quote in f'ann@example.org'.
    private static bool IsApostrophe(ReadOnlySpan<char> text, int at) =>
        text[at] == '\'' && text.At(at - 1) is 'o' or 'O' or 'd' or 'D' && !text.At(at - 2).IsWordPart();

    private static int EndOfDomain(ReadOnlySpan<char> text, int start)
    {
        // It ends with its last label of letters, so that "example.org-or" and "example.org.2" are cut back.
        var (end, label) = (start, start);
        for (
            var i = start;
            i - start < LongestDomain && (text.At(i).IsWordPart() || text.At(i) == '-' || text.At(i) == '.' && i > label);
            i++
        )
        {
            label = text[i] == '.' ? i + 1 : label;
            if (label > start && i > label && !text.At(i + 1).IsWordPart() && IsLetters(text[label..(i + 1)]))
            {
                end = i + 1;
            }
        }

        return end;
    }

    private static bool IsLetters(ReadOnlySpan<char> label) => label.Length <= 24 && !label.ContainsAnyInRange('-', '9');

    private static bool IsDomain(ReadOnlySpan<char> domain)
    {
        if (domain.IsEmpty)
        {
            return false;
        }

        var dot = domain.IndexOf('.');
        var isVersion = char.IsAsciiDigit(domain[dot - 1]) && char.IsAsciiDigit(domain[dot + 1]) && dot <= 3;
        return !isVersion
            && domain[..dot] is not ("self" or "this")
            && !FileEndings.Contains(domain[(domain.LastIndexOf('.') + 1)..].ToString());
    }
}
