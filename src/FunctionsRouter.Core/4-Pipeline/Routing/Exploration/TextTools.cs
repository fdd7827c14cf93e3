using System.Text;
using System.Text.RegularExpressions;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Privacy;
using FunctionsRouter.Core.Tools;

namespace FunctionsRouter.Core.Routing;

/// <summary>The outline, searches and ranges of a long text. Positions count characters from the start of the whole text.</summary>
/// <param name="start">Where the part that may be seen begins.</param>
/// <param name="resultLength">The most characters that one result has.</param>
internal sealed partial class TextTools(RequestContext context, string text, int start, int end, int resultLength, TimeProvider time)
{
    private const int LongestPattern = 300;
    private const int Surroundings = 160;
    private const int MaxHits = 10;
    private const int HeadingLength = 60;

    private static readonly TimeSpan LongestSearch = TimeSpan.FromSeconds(10);

    /// <summary>Documents and headings, evenly thinned out to fit. A text without any is sampled.</summary>
    public string Outline()
    {
        var most = Math.Clamp(resultLength / 2 / HeadingLength, 2, 40);
        List<int> marks = [];
        foreach (var heading in Heading().EnumerateMatches(text.AsSpan(start..end)))
        {
            marks.Add(start + heading.Index);
        }

        var samples = Math.Min(most, 8);
        var places =
            marks.Count > 1
                ? Enumerable
                    .Range(0, Math.Min(most, marks.Count))
                    .Select(index => marks[(int)((long)index * marks.Count / Math.Min(most, marks.Count))])
                : Enumerable.Range(0, samples).Select(index => WordAt(start + (int)((long)index * (end - start) / samples)));
        var thinned = marks.Count > most ? $"\n({most} of {marks.Count} headings are shown.)" : "";
        return string.Join(
                '\n',
                places.Select(at => $"{at}: {context.Slice(text, at, CutAt(at, end, HeadingLength)).TrimStart().Split('\n')[0].Trim()}")
            ) + thinned;
    }

    public ToolResult Search(string? pattern, int? from)
    {
        if (string.IsNullOrEmpty(pattern) || pattern.Length > LongestPattern)
        {
            return new($"'pattern' must have 1 to {LongestPattern} characters.", IsError: true);
        }

        try
        {
            var (regex, remark) = Compile(pattern);
            return new(remark + Hits(regex, Math.Clamp(from ?? start, start, end)), IsError: false);
        }
        catch (RegexMatchTimeoutException)
        {
            return new("The search took too long. Use a simpler pattern.", IsError: true);
        }
    }

    public ToolResult Read(int? from, int? to)
    {
        if (!Within(from, to).TryGet(out var range, out var error))
        {
            return new(error.Message, IsError: true);
        }

        var reached = CutAt(range.Start, range.End, resultLength);
        var read = context.Slice(text, range.Start, reached);
        return new(reached < range.End ? $"{read}\n[Stopped at {reached}.]" : read, IsError: false);
    }

    /// <summary>A range that a model has named, cut to what it may see.</summary>
    public Result<(int Start, int End)> Within(int? from, int? to)
    {
        var (first, last) = (Whole(Math.Max(from ?? start, start)), Whole(Math.Min(to ?? end, end)));
        return first < last ? (first, last) : RouterError.Invalid($"The range is empty. The text runs from {start} to {end}.");
    }

    // This engine takes linear time whatever the pattern, and so has no lookaround and no backreferences.
    private static (Regex Regex, string Remark) Compile(string pattern)
    {
        const RegexOptions Options =
            RegexOptions.NonBacktracking | RegexOptions.IgnoreCase | RegexOptions.Multiline | RegexOptions.CultureInvariant;
        try
        {
            return (new(pattern, Options, LongestSearch), "");
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            return (
                new(Regex.Escape(pattern), Options, LongestSearch),
                "The pattern is not a supported regular expression, so it was taken as plain text.\n"
            );
        }
    }

    private string Hits(Regex regex, int at)
    {
        var (hits, began) = (new StringBuilder(), time.GetTimestamp());
        for (var count = 0; at < end && regex.Match(text, at, end - at) is { Success: true } match; count++)
        {
            var from = Whole(match.Index - Passages.EndLength(text.AsSpan(at..match.Index), Surroundings));
            var to = CutAt(Whole(match.Index + Math.Min(match.Length, Surroundings)), end, Surroundings);
            var passage = context.Slice(text, from, to);
            if (
                count == MaxHits
                || count > 0 && (hits.Length + passage.Length > resultLength || time.GetElapsedTime(began) > LongestSearch)
            )
            {
                return $"{hits}[More matches follow. Narrow the pattern, or search from {at}.]";
            }

            hits.Append(null, $"{from}: {passage.Trim()}\n\n");
            at = Math.Max(match.Index + 1, to);
        }

        return hits.Length == 0 ? "No match." : hits.ToString().TrimEnd();
    }

    private int CutAt(int from, int to, int length) => from + Passages.StartLength(text.AsSpan(from..to), length);

    private int WordAt(int at) =>
        at == start || text.AsSpan(at, Math.Min(HeadingLength, end - at)).IndexOfAny(' ', '\n') is not (>= 0 and var space)
            ? Whole(at)
            : at + space + 1;

    // Never between the two halves of a character.
    private int Whole(int at) => at > 0 && at < text.Length && char.IsLowSurrogate(text[at]) ? at - 1 : at;

    [GeneratedRegex(@"^(<document name=|#{1,6} |(?i:chapter|part|section|appendix) [0-9IVXA-Z]+\b)", RegexOptions.Multiline)]
    private static partial Regex Heading();
}
