namespace FunctionsRouter.Core.Classification.Evidence;

/// <summary>A word, a number, a symbol, or one character of a script that is written without spaces.</summary>
internal readonly record struct Token(uint Hash, int Start, int Length, bool IsWord)
{
    /// <summary>Splits text that has been through <see cref="Fold"/>.</summary>
    public static List<Token> Split(ReadOnlySpan<char> text)
    {
        var tokens = new List<Token>(text.Length / 4 + 4);
        for (int start = 0, end = 1; start < text.Length; start = end++)
        {
            var first = text[start];
            while (end < text.Length && Continues(first, text[end], end - start))
            {
                end++;
            }

            if (first == '\n' || !char.IsWhiteSpace(first))
            {
                // Which number it is says nothing about the task.
                tokens.Add(new(StableHash.Of(char.IsAsciiDigit(first) ? "0" : text[start..end]), start, end - start, char.IsLetter(first)));
            }
        }

        return tokens;
    }

    /// <summary>Lower case without accents, since people leave both out. Positions stay as they are.</summary>
    public static string Fold(string text) =>
        string.Create(
            text.Length,
            text,
            static (folded, text) =>
            {
                text.AsSpan().ToLowerInvariant(folded);
                foreach (ref var c in folded)
                {
                    c = c switch
                    {
                        < 'à' => c,
                        <= 'ÿ' => "aaaaaaæceeeeiiiiðnooooo÷ouuuuyþy"[c - 'à'],
                        'ё' => 'е',
                        '’' => '\'',
                        >= '！' and <= '～' => (char)(c - '！' + '!'),
                        _ => c,
                    };
                }
            }
        );

    /// <summary>macOS, for one, may store an accent apart from its letter, where it would split the word.</summary>
    public static string WithoutLooseAccents(string text) =>
        text.AsSpan().ContainsAnyInRange('\u0300', '\u036F') ? string.Concat(text.Where(c => c is < '\u0300' or > '\u036F')) : text;

    private static bool Continues(char first, char next, int length) =>
        char.IsAsciiDigit(first)
            ? char.IsAsciiDigit(next)
            : IsSpacedLetter(first) && (IsSpacedLetter(next) || first == 'c' && length <= 2 && next is '+' or '#');

    private static bool IsSpacedLetter(char c) => c < '\u0E00' && char.IsLetter(c);
}
