using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Privacy;

/// <summary>Phone numbers have no checksum, so one counts only with a country code, in a known layout, or after a word such as "phone".</summary>
internal static partial class Phones
{
    private const int MostDigits = 15;
    private const int ContextLength = 40;

    /// <param name="field">The name of the JSON field that holds the text.</param>
    public static Finding? Read(ReadOnlySpan<char> text, int start, scoped in DigitGroups number, ReadOnlySpan<char> field)
    {
        if (number.Digits(number.Count) < 7 || IsDate(number))
        {
            return null;
        }

        var hasPlus = text.At(start - 1) == '+';
        var from = hasPlus ? start - 1 : start;
        from -= text.At(from - 1) == '(' && number.After(0) == ')' ? 1 : 0;
        var (before, earlier) = (text.At(from - 1), text.At(from - 2));
        if (before.IsWordPart() || before == '_' || before.IsDash() && earlier.IsWordPart())
        {
            return null;
        }

        var groups = hasPlus ? International(number) : National(number, followsNumber: before.IsSpace() && char.IsAsciiDigit(earlier));
        if (groups > 0)
        {
            return new(from, number.End(groups), Finding.Phone);
        }

        groups = Longest(number, 7, MostDigits);
        return groups > 0 && PhoneWord().IsMatch(from == 0 ? field : text[Math.Max(0, from - ContextLength)..from])
            ? new(from, number.End(groups), Finding.Phone) { NeedsContext = true }
            : null;
    }

    private static int International(scoped in DigitGroups number) =>
        number[0][0] switch
        {
            '0' => 0,
            '1' or '7' => Longest(number, 11, 11),
            _ when number.Count == 2 && number.After(0) == '.' => 0,
            _ => Longest(number, number.Count == 1 ? 10 : 8, MostDigits),
        };

    private static int National(scoped in DigitGroups number, bool followsNumber)
    {
        // North America: (415) 555-0132, 415.555.0132 and 1-800-555-0132. With spaces alone it may be a row of a table.
        var area = number[0] is "1" ? 1 : 0;
        if (number.Has(area, 3, 3, 4) && number.EndsAfter(area + 3))
        {
            var isMarked =
                number.After(area) == ')'
                || number.After(area + 1) != ' ' && number.After(area) != '.'
                || number.HasOneSeparator(area, area + 3) && number.After(area) == '.';
            return isMarked || number.After(area) == ' ' && !followsNumber && number.Count == area + 3 && number[area][0] >= '2'
                ? area + 3
                : 0;
        }

        // A country code after 00: 0044 20 7946 0958.
        if (!followsNumber && number.Count > 1 && number[0] is ['0', '0', not '0', ..] and { Length: <= 5 } && number.After(0) != '.')
        {
            return Longest(number, 12, MostDigits);
        }

        // Most other countries dial a 0 first: 020 7946 0958, 06 12 34 56 78.
        var groups = !followsNumber && number[0] is ['0', not '0', ..] and { Length: <= 5 } ? Longest(number, 10, 12) : 0;
        var isDecimal = groups == 2 && number.After(0) == '.';
        return
            groups > 1
            && !isDecimal
            && number.HasOneSeparator(number.After(0) is ')' or '/' ? 1 : 0, groups)
            && (groups == number.Count || groups < 5)
            ? groups
            : 0;
    }

    /// <summary>The most groups that make a number of such a length, or 0.</summary>
    private static int Longest(scoped in DigitGroups number, int least, int most)
    {
        var groups = number.Count;
        while (groups > 0 && (number.Digits(groups) > most || !number.EndsAfter(groups)))
        {
            groups--;
        }

        return number.Digits(groups) >= least ? groups : 0;
    }

    private static bool IsDate(scoped in DigitGroups number) =>
        number.After(0) is '-' or '.'
        && number.HasOneSeparator(0, Math.Min(3, number.Count))
        && (number.Has(0, 4, 2, 2) || number.Has(0, 2, 2, 4));

    [GeneratedRegex(
        @"(phone|\btel|telefon|mobile|\bfax|whatsapp|\bcell|\b(call|text|reach|ring) (me|us|him|her|them)|\bmy number|\b(call|dial) )([\W_]{0,3}(number|no|nr|is|at|on)){0,3}[\s:=""'.#(-]{0,6}\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture
    )]
    private static partial Regex PhoneWord();
}
