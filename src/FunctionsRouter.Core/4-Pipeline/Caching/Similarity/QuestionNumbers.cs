using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Caching;

/// <summary>Embeddings hardly tell 15 from 16, so a question's numbers are compared as text. In doubt they differ, which only costs a miss.</summary>
internal static partial class QuestionNumbers
{
    private const string SignsOperatorsAndCurrencies = @"(?:[*/^\p{Pd}\p{Sm}\p{Sc}]\s*\(?){0,3}";
    private const string Numerals = @"[\p{N}零一二两兩三四五六七八九十百千万萬亿億兆壹贰叁肆伍陆柒捌玖拾佰仟负負]+";
    private const string Separator = "[.,:'’_٫٬．，点點]";
    private const string Unit = @"(?:[a-zA-Z]+|\s*[%％٪‰\p{Sc}])?";
    private const string Words =
        @"\b(?i:zero|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|(?:thir|four|fif|six|seven|eigh|nine)teen"
        + @"|(?:twen|thir|for|fif|six|seven|eigh|nine)ty|hundred|thousand|(?:m|b|tr)illion|dozen|half|minus|negative)\b";

    /// <summary>In their order, each with its sign, decimals and attached unit, and with the digits of every script as 0 to 9.</summary>
    public static IEnumerable<string> In(string question) =>
        Number()
            .Matches(WithPlainDigits(question))
            .Select(match =>
                match.Groups["word"].Success ? match.Value.ToLowerInvariant() : string.Concat(match.Value.Where(c => !char.IsWhiteSpace(c)))
            );

    private static string WithPlainDigits(string text)
    {
        var plain = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            // A pattern sees a character beyond the basic plane as two halves, neither of which is a number.
            var isRewritten = Rune.IsDigit(rune) || !rune.IsBmp && Rune.IsNumber(rune);
            plain.Append(isRewritten ? Rune.GetNumericValue(rune).ToString(CultureInfo.InvariantCulture) : rune.ToString());
        }

        return plain.Replace('−', '-').ToString();
    }

    [GeneratedRegex($"{SignsOperatorsAndCurrencies}[.,٫]?{Numerals}(?:{Separator}{Numerals})*{Unit}|(?<word>{Words})")]
    private static partial Regex Number();
}
