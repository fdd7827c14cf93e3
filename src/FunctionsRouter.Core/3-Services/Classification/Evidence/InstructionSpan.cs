namespace FunctionsRouter.Core.Classification.Evidence;

/// <summary>Where a prompt's instruction probably stands: in its first sentence and its last, around any pasted material.</summary>
internal readonly record struct InstructionSpan(int HeadEnd, int TailStart)
{
    private const int Shortest = 16;
    private const int Longest = 220;

    public bool Holds(int position) => position < HeadEnd || position >= TailStart;

    public static InstructionSpan In(ReadOnlySpan<char> text)
    {
        text = text.TrimEnd();
        var head = 0;
        while (head < Math.Min(text.Length, Longest) && !IsBreak(text, head, head))
        {
            head++;
        }

        var tail = text.Length;
        while (tail > Math.Max(head, text.Length - Longest) && !IsBreak(text, tail - 1, text.Length - tail))
        {
            tail--;
        }

        // After a colon comes material, unless the end is a paragraph of its own or a question.
        var introduces = head < text.Length && text[head] == ':';
        var standsApart =
            text.EndsWith('?')
            || text[Math.Max(head, text.Length - Longest)..].TrimStart(":\r\n").Contains("\n\n", StringComparison.Ordinal);
        return new(head, introduces && !standsApart ? int.MaxValue : tail);
    }

    private static bool IsBreak(ReadOnlySpan<char> text, int at, int covered) =>
        text[at] switch
        {
            '\n' or '。' => covered >= Shortest,
            '.' or '?' or '!' => covered >= Shortest && EndsClause(text, at),

            // "Summarize:" is an instruction, and "Question:" only a label.
            ':' => covered >= (text[0] > '\u2E80' ? 4 : 9) && EndsClause(text, at),
            _ => false,
        };

    private static bool EndsClause(ReadOnlySpan<char> text, int at) =>
        at + 1 == text.Length || char.IsWhiteSpace(text[at + 1]) || text[at + 1] > '\u2E80' || at > 0 && text[at - 1] > '\u2E80';
}
