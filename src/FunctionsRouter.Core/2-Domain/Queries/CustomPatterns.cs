using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Queries;

/// <summary>Users' own regular expressions. None of them can hang a request.</summary>
internal sealed class CustomPatterns(IEnumerable<(string Type, IReadOnlyList<string> Patterns)> configured)
{
    public const int MaxPatterns = 200;
    public const int ExcerptLength = 12_000;

    private const int MaxPatternLength = 1000;
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    private static readonly TimeSpan MatchTimeout = TimeSpan.FromMilliseconds(25);
    private static readonly TimeSpan TotalTimeout = TimeSpan.FromMilliseconds(100);

    private readonly Pattern[] _patterns =
    [
        .. configured.SelectMany(entry => entry.Patterns.Select(source => new Pattern(entry.Type, source))),
    ];

    public bool IsEmpty => _patterns.Length == 0;

    /// <summary>What is wrong with a pattern, if anything.</summary>
    public static string? Problem(string pattern)
    {
        try
        {
            return pattern.Length > MaxPatternLength ? $"is longer than {MaxPatternLength} characters. Split it."
                : pattern.Contains('\b') ? "holds a backspace. In JSON, write a word boundary as \\\\b."
                : new Regex(pattern, Options, TimeSpan.FromSeconds(1)).IsMatch("")
                    ? "matches every prompt, even an empty one. Make it require some text."
                : null;
        }
        catch (Exception e) when (e is ArgumentException or RegexMatchTimeoutException)
        {
            return $"is not a usable regular expression: {e.Message}";
        }
    }

    /// <summary>The type with the most matching patterns, or null if none matches.</summary>
    public QueryClassification? Classify(string text, TimeProvider time)
    {
        var started = time.GetTimestamp();
        var types = _patterns
            .TakeWhile(_ => time.GetElapsedTime(started) < TotalTimeout)
            .Where(pattern => pattern.IsMatch(text))
            .GroupBy(pattern => pattern.Type, pattern => pattern.Source)
            .OrderByDescending(matches => matches.Count())
            .ToList();
        if (types is not [var best, .. var rivals])
        {
            return null;
        }

        var confidence = (1 - 0.1 / best.Count()) * (0.5 + 0.5 * best.Count() / types.Sum(matches => matches.Count()));
        var patterns = string.Join(", ", best.Take(3).Select(source => Spelling.Shorten(source)));
        return new(best.Key, Math.Round(confidence, 3), $"It matches custom patterns of {best.Key}: {patterns}", MatchedBy.Pattern)
        {
            AlternativeTypes = [.. rivals.Select(matches => matches.Key)],
        };
    }

    // The engine that cannot backtrack is slow to build, so a pattern moves to it only once it has timed out.
    private sealed class Pattern(string type, string source)
    {
        private volatile Regex _regex = new(source, Options, MatchTimeout);

        public string Type => type;

        public string Source => source;

        public bool IsMatch(string text)
        {
            var regex = _regex;
            try
            {
                return regex.IsMatch(text);
            }
            catch (RegexMatchTimeoutException)
            {
                return !regex.Options.HasFlag(RegexOptions.NonBacktracking) && TryStopBacktracking() && IsMatch(text);
            }
        }

        private bool TryStopBacktracking()
        {
            try
            {
                _regex = new(source, Options | RegexOptions.NonBacktracking, TotalTimeout);
                return true;
            }
            catch (NotSupportedException)
            {
                // Lookarounds and back references need backtracking. A timeout then counts as no match.
                return false;
            }
        }
    }
}
