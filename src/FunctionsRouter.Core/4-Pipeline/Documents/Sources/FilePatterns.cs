using System.Text;
using System.Text.RegularExpressions;
using Microsoft.Extensions.FileSystemGlobbing;

namespace FunctionsRouter.Core.Documents;

/// <summary>
/// The globs of `include` and `exclude`. <see cref="Matcher"/> knows only stars, and takes `?`, `[0-9]` and `{a,b}` as they
/// are written. So a pattern with one of those is also tried as a regular expression, and either reading counts.
/// </summary>
internal sealed class FilePatterns
{
    private const RegexOptions Options =
        RegexOptions.NonBacktracking | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.Singleline;

    private readonly Matcher _included = new(StringComparison.OrdinalIgnoreCase);
    private readonly Matcher _notExcluded = new(StringComparison.OrdinalIgnoreCase);
    private readonly List<Regex> _alsoIncluded;
    private readonly List<Regex> _alsoExcluded;

    public FilePatterns(IEnumerable<string> include, IEnumerable<string> exclude)
    {
        _included.AddIncludePatterns(include.Select(AtAnyDepth));
        _notExcluded.AddInclude("**/*").AddExcludePatterns(exclude.Select(AtAnyDepth));
        _alsoIncluded = Expressions(include, "");

        // Excluding a folder excludes what is in it.
        _alsoExcluded = Expressions(exclude, "(/.*)?");
    }

    public bool Admit(string name) =>
        (_included.Match("/", name).HasMatches || _alsoIncluded.Exists(pattern => pattern.IsMatch(name)))
        && _notExcluded.Match("/", name).HasMatches
        && !_alsoExcluded.Exists(pattern => pattern.IsMatch(name));

    // As in .gitignore, a pattern without a slash matches at any depth.
    private static string AtAnyDepth(string pattern) => pattern.Contains('/') ? pattern : $"**/{pattern}";

    private static List<Regex> Expressions(IEnumerable<string> patterns, string ending) =>
        [
            .. patterns
                .Where(pattern => pattern.AsSpan().ContainsAny("?[{"))
                .Select(pattern => Expression(AtAnyDepth(pattern), ending))
                .OfType<Regex>(),
        ];

    /// <summary>Null for a pattern that can only be meant as it is written, such as one with an open brace.</summary>
    private static Regex? Expression(string pattern, string ending)
    {
        var rest = (pattern.EndsWith('/') ? pattern + "**" : pattern).AsSpan(pattern.StartsWith("./", StringComparison.Ordinal) ? 2 : 0);
        var (expression, braces) = (new StringBuilder(), 0);
        for (rest = rest.TrimStart('/'); rest.Length > 0; )
        {
            var (length, piece) = rest switch
            {
                ['*', '*', '/', ..] => (3, "(.*/)?"),
                ['*', '*', ..] => (2, ".*"),
                ['*', ..] => (1, "[^/]*"),
                ['?', ..] => (1, "[^/]"),
                ['[', ..] when rest.IndexOf(']') is > 1 and var end => (end + 1, OneOf(rest[1..end].ToString())),
                ['{', ..] => (1, "("),
                [',', ..] when braces > 0 => (1, "|"),
                ['}', ..] when braces > 0 => (1, ")"),
                _ => (1, Regex.Escape(rest[0].ToString())),
            };
            braces += (piece == "(" ? 1 : 0) - (piece == ")" ? 1 : 0);
            expression.Append(piece);
            rest = rest[length..];
        }

        try
        {
            return new($@"\A{expression}{ending}\z", Options);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    private static string OneOf(string characters) =>
        characters is ['!' or '^', _, ..] ? $"[^{Regex.Escape(characters[1..])}/]" : $"[{Regex.Escape(characters)}]";
}
