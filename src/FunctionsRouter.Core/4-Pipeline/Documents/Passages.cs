namespace FunctionsRouter.Core.Documents;

/// <summary>Cuts text where a reader would.</summary>
internal static class Passages
{
    private static readonly string[] Boundaries = ["\n\n", "\n", ". ", "? ", "! ", "。", " "];

    /// <summary>The length of the longest start of at most <paramref name="limit"/> that ends well, and is at least half that long.</summary>
    public static int StartLength(ReadOnlySpan<char> text, int limit)
    {
        if (text.Length <= limit)
        {
            return text.Length;
        }

        foreach (var boundary in Boundaries)
        {
            var at = text[..limit].LastIndexOf(boundary);
            if (at >= limit / 2)
            {
                return at + boundary.Length;
            }
        }

        return limit > 1 && char.IsLowSurrogate(text[limit]) ? limit - 1 : limit;
    }

    /// <summary>The same for an end of the text.</summary>
    public static int EndLength(ReadOnlySpan<char> text, int limit)
    {
        if (text.Length <= limit)
        {
            return text.Length;
        }

        foreach (var boundary in Boundaries)
        {
            var at = text[^limit..].IndexOf(boundary);
            if (at >= 0 && at <= limit / 2)
            {
                return limit - at - boundary.Length;
            }
        }

        return limit > 0 && char.IsLowSurrogate(text[^limit]) ? limit - 1 : limit;
    }

    public static IEnumerable<string> Pieces(string text, int limit)
    {
        var start = 0;
        while (start < text.Length)
        {
            var length = StartLength(text.AsSpan(start), limit);
            yield return text.Substring(start, length);
            start += length;
        }
    }

    public static List<Range> Sentences(string text, int limit)
    {
        const int Shortest = 20;
        var sentences = new List<Range>();
        var start = 0;
        while (start < text.Length)
        {
            var last = Math.Min(text.Length, start + limit);
            var end = Math.Min(last, start + Shortest);
            while (end < last && !SentenceEndsAt(text, end))
            {
                end++;
            }

            end = end < last ? end : start + StartLength(text.AsSpan(start), limit);
            sentences.Add(start..end);
            start = end;
        }

        return sentences;
    }

    private static bool SentenceEndsAt(string text, int end) =>
        text[end - 1] is '\n' or '。' || text[end - 1] == ' ' && text[end - 2] is '.' or '?' or '!';
}
