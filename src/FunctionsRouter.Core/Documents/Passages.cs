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
            if (text[..limit].LastIndexOf(boundary) is var at && at >= limit / 2)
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
            if (text[^limit..].IndexOf(boundary) is var at and >= 0 && at <= limit / 2)
            {
                return limit - at - boundary.Length;
            }
        }

        return limit > 0 && char.IsLowSurrogate(text[^limit]) ? limit - 1 : limit;
    }

    public static IEnumerable<string> Pieces(string text, int limit)
    {
        for (int start = 0, length; start < text.Length; start += length)
        {
            yield return text.Substring(start, length = StartLength(text.AsSpan(start), limit));
        }
    }

    public static List<Range> Sentences(string text, int limit)
    {
        const int Shortest = 20;
        var sentences = new List<Range>();
        for (int start = 0, end; start < text.Length; start = end)
        {
            var last = Math.Min(text.Length, start + limit);
            end = Math.Min(last, start + Shortest);
            while (end < last && !(text[end - 1] is '\n' or '。' || text[end - 1] == ' ' && text[end - 2] is '.' or '?' or '!'))
            {
                end++;
            }

            end = end < last ? end : start + StartLength(text.AsSpan(start), limit);
            sentences.Add(start..end);
        }

        return sentences;
    }
}
