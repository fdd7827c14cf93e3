namespace FunctionsRouter.Core.Failover;

/// <summary>The last words of a cut text. A model that repeats them shows that it carries on from there.</summary>
internal sealed class Anchor
{
    private const int Words = 5;
    private const int Longest = 80;

    // For scripts without spaces, and for words such as long addresses.
    private const int CharactersInstead = 16;
    private const int ShortestUnspaced = 6;

    private readonly string _text;

    /// <param name="text">Without white space at its end.</param>
    /// <param name="startOfValue">Moves a place in the text back to the start of the private value that it is in.</param>
    public Anchor(string text, Func<string, int, int>? startOfValue = null)
    {
        _text = text;
        var start = text.Length;
        for (var words = 0; words < Words && start > 0 && text.Length - start <= Longest; words += StartsWord(start) ? 1 : 0)
        {
            start--;
        }

        if (text.Length - start > Longest)
        {
            start = text.Length - CharactersInstead;
            start -= char.IsLowSurrogate(text[start]) ? 1 : 0;
        }

        Text = text[(startOfValue?.Invoke(text, start) ?? start)..].TrimStart();
    }

    public string Text { get; }

    /// <summary>How many characters at the start of <paramref name="next"/> repeat the end of the text. Zero if too few to be sure.</summary>
    public int RepeatedIn(string next)
    {
        // The words that were asked for come before a longer match, which in a repetitive text would swallow new words.
        if (next.StartsWith(Text, StringComparison.Ordinal) && !next.StartsWith(_text.TrimStart(), StringComparison.Ordinal))
        {
            return Text.Length;
        }

        for (var start = Math.Max(0, _text.Length - next.Length); start < _text.Length; start++)
        {
            if (next.AsSpan().StartsWith(_text.AsSpan(start)) && IsProof(start))
            {
                return _text.Length - start;
            }
        }

        return 0;
    }

    // Models miscount. Fewer words will do if they come from inside a sentence, where no new answer would begin.
    private bool IsProof(int start)
    {
        var tail = _text.AsSpan(start);
        return tail.Length >= Text.Length
            || StartsWord(start) && char.IsLower(tail[0]) && tail.ContainsAny(' ', '\n')
            || StartsWord(start) && tail.Count(' ') >= Words - 2
            || tail.Length >= ShortestUnspaced && IsUnspacedScript(tail[0]);
    }

    private bool StartsWord(int at) => !char.IsWhiteSpace(_text[at]) && (at == 0 || char.IsWhiteSpace(_text[at - 1]));

    // Thai begins at U+0E00, and the other scripts without spaces come after it.
    private static bool IsUnspacedScript(char c) => char.IsLetter(c) && c >= '\u0E00';
}
