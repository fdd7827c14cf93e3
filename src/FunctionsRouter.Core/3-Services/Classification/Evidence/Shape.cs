namespace FunctionsRouter.Core.Classification.Evidence;

/// <summary>What a prompt looks like, apart from its words. Each measure runs from 0 to 1, and keeps its position: learned state depends on it.</summary>
internal static class Shape
{
    public const int Count = 12;
    public const int Code = 0;
    public const int Formula = 1;
    public const int Table = 2;

    public static float[] Of(ReadOnlySpan<char> text)
    {
        var (digits, code, operators, words) = (0, 0, 0, 1);
        for (var i = 0; i < text.Length; i++)
        {
            var c = text[i];
            digits += char.IsAsciiDigit(c) && (i == 0 || !char.IsAsciiDigit(text[i - 1])) ? 1 : 0;
            words += c is ' ' or > '\u2E80' ? 1 : 0;
            code +=
                c is '{' or '}' or '_' or '`'
                || c == ';' && text[(i + 1)..] is [] or ['\r' or '\n', ..]
                || c == '(' && i > 0 && char.IsAsciiLetter(text[i - 1])
                    ? 1
                    : 0;
            operators +=
                c is '+' or '*' or '/' or '^' or '=' or '×' or '÷' or '√' or '%'
                && (IsNearDigit(text[..i].TrimEnd(' '), ^1) || IsNearDigit(text[(i + 1)..].TrimStart(' '), 0))
                    ? 1
                    : 0;
        }

        var (lines, latex) = (text.Count('\n'), text.Count("\\frac") + text.Count("\\sqrt") + text.Count("\\(") + text.Count("$\\"));
        return
        [
            Share(latex > 0 ? 0 : code + 4 * text.Count("```"), 8),
            Share(code > 2 && latex == 0 ? 0 : operators + 2 * latex, 2),
            lines < 2 ? 0 : Share(Math.Max(text.Count('|') + text.Count('\t'), text.Count(',') - text.Count(", ")), 10),
            Share(digits, 3),
            Share(digits * 5f / words, 1),
            Share(lines, 10),
            Share(MathF.Log(1 + text.Length / 20f), 4.5f),
            Share(text.Length, 1500),
            text.Length < 40 ? 1 : 0,
            text.TrimEnd().EndsWith('?') ? 1 : 0,
            Share(text.Count('"') + text.Count('“') + text.Count('«') + text.Count('「'), 2),
            Share(latex + text.Count('$') / 4f, 2),
        ];
    }

    private static bool IsNearDigit(ReadOnlySpan<char> text, Index at) => text.Length > 0 && char.IsAsciiDigit(text[at]);

    private static float Share(float amount, float full) => Math.Min(1, amount / full);
}
