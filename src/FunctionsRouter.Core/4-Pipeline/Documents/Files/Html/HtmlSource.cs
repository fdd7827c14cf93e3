using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace FunctionsRouter.Core.Documents;

/// <summary>Tells a web page from text that only mentions HTML, and decodes it.</summary>
internal static partial class HtmlSource
{
    private const int HeadLength = 16_000;
    private const int TailLength = 200;

    public static bool IsPage(string text)
    {
        var start = text.AsSpan().TrimStart();
        while (start.StartsWith("<!--") || start.StartsWith("<?xml"))
        {
            var close = start[1] == '!' ? "-->" : "?>";
            start = start.IndexOf(close) is var at and >= 0 ? start[(at + close.Length)..].TrimStart() : "";
        }

        // A README may begin with a <div>, and a component with a <script>, so a fragment needs more evidence.
        var head = start[..Math.Min(start.Length, HeadLength)];
        return PageStart().IsMatch(head)
            || FragmentStart().IsMatch(head)
                && FragmentEnd().IsMatch(start[^Math.Min(start.Length, TailLength)..])
                && !OtherSyntax().IsMatch(start);
    }

    /// <summary>The text in the code page that the page declares. Null if it declares none, or is plainly Unicode.</summary>
    public static string? AsDeclared(byte[] file)
    {
        // Editors save a page as UTF-8 and leave its old declaration in place.
        if (file is [0xEF, 0xBB, 0xBF, ..] || Utf8.IsValid(file) && !Ascii.IsValid(file))
        {
            return null;
        }

        var name = Charset()
            .Match(Encoding.Latin1.GetString(file, 0, Math.Min(file.Length, HeadLength)))
            .Groups[1]
            .Value.ToLowerInvariant();

        // Browsers read these as Windows-1252.
        var known = name is "iso-8859-1" or "latin1" or "us-ascii" ? "windows-1252" : name;
        return known.Length == 0 ? null : CodePagesEncodingProvider.Instance.GetEncoding(known)?.GetString(file);
    }

    [GeneratedRegex(@"\A(<!doctype\s+html|<(html|head|body|meta)(\s[^>]*)?>\s*<|<title>[^<]*</title>\s*<)", RegexOptions.IgnoreCase)]
    private static partial Regex PageStart();

    [GeneratedRegex(@"\A<(html|body|div|p|h[1-6]|table|ul|ol|article|section|main|header|nav|style)[\s>]", RegexOptions.IgnoreCase)]
    private static partial Regex FragmentStart();

    [GeneratedRegex(@"</(html|body|div|p|h[1-6]|table|ul|ol|article|section|main|footer|script)>\s*\z", RegexOptions.IgnoreCase)]
    private static partial Regex FragmentEnd();

    // Markdown, templates and JSX.
    [GeneratedRegex(@"^(#{1,6} |```)|\]\(|\{\{|\{%|<%|<\?php|className=", RegexOptions.Multiline)]
    private static partial Regex OtherSyntax();

    [GeneratedRegex("""<(?:meta\s[^<>]{0,300}?charset|\?xml\s[^<>]{0,100}?encoding)\s*=\s*["']?([\w-]{1,40})""", RegexOptions.IgnoreCase)]
    private static partial Regex Charset();
}
