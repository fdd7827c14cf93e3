using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Json;

/// <summary>Reads short values as people type them, and as spreadsheets export them.</summary>
internal static partial class TypedText
{
    // The runtime's own normalization needs ICU, which the router runs without. Each entry pairs letters with their accented forms.
    private static readonly Dictionary<char, (string Plain, string Accented)> Accents = new()
    {
        ['\u0300'] = ("aeiou", "àèìòù"),
        ['\u0301'] = ("aeiouycnszαεηιουω", "áéíóúýćńśźάέήίόύώ"),
        ['\u0302'] = ("aeiou", "âêîôû"),
        ['\u0303'] = ("ano", "ãñõ"),
        ['\u0306'] = ("agи", "ăğй"),
        ['\u0308'] = ("aeiouyеі", "äëïöüÿёї"),
        ['\u030A'] = ("au", "åů"),
        ['\u030C'] = ("cdenrstz", "čďěňřšťž"),
        ['\u0327'] = ("cs", "çş"),
        ['\u0328'] = ("ae", "ąę"),
    };

    /// <summary>Lower case, with full-width forms made plain and common accents joined to their letters.</summary>
    public static string Plain(string typed)
    {
        var plain = new StringBuilder(typed.Length);
        foreach (var c in typed.Trim().Trim('\0', '\u200B', '\uFEFF').ToLowerInvariant())
        {
            if (plain.Length > 0 && Accents.TryGetValue(c, out var forms) && forms.Plain.IndexOf(plain[^1]) is >= 0 and var at)
            {
                plain[^1] = forms.Accented[at];
            }
            else
            {
                plain.Append(c is >= '！' and <= '～' ? (char)(c - '！' + '!') : c);
            }
        }

        return plain.ToString();
    }

    /// <summary>Takes a decimal comma, a percentage, a dollar sign, and true or false. Null for anything else.</summary>
    public static double? Number(string typed)
    {
        var text = Plain(typed).TrimStart('$');
        if (bool.TryParse(text, out var passed))
        {
            return passed ? 1 : 0;
        }

        var digits = text.TrimEnd('%').Replace(',', '.');
        var isNumber = double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return isNumber && double.IsFinite(number) && !CommaOfEitherKind().IsMatch(text) ? number / (text.EndsWith('%') ? 100 : 1) : null;
    }

    // "1,234" is over a thousand in one country, and little more than one in the next.
    [GeneratedRegex(@"\A[1-9]\d{0,2},\d{3}\z")]
    private static partial Regex CommaOfEitherKind();
}
