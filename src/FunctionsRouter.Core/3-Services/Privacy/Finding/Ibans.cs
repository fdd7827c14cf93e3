using System.Collections.Frozen;

namespace FunctionsRouter.Core.Privacy;

internal static class Ibans
{
    // Each country's code, and the length of its numbers.
    private static readonly FrozenDictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> Lengths = (
        "AD24 AE23 AL28 AT20 AZ28 BA20 BE16 BG22 BH22 BI27 BR29 BY28 CH21 CR22 CY28 CZ24 DE22 DJ27 DK18 DO28 EE20 EG29 ES24 FI18 FK18 FO18 FR27 GB22 GE22 GI23 "
        + "GL18 GR27 GT28 HN28 HR21 HU28 IE22 IL23 IQ23 IS26 IT27 JO30 KW30 KZ20 LB28 LC32 LI21 LT20 LU20 LV21 LY25 MC27 MD24 ME22 MK19 MN20 MR27 MT31 MU30 NI28 "
        + "NL18 NO15 OM23 PK24 PL28 PS29 PT25 QA29 RO24 RS22 RU33 SA24 SC31 SD18 SE24 SI19 SK24 SM27 SO23 ST25 SV28 TL23 TN24 TR26 UA29 VA22 VG24 XK20 YE30"
    )
        .Split(' ')
        .ToFrozenDictionary(entry => entry[..2], entry => int.Parse(entry[2..], provider: null), StringComparer.OrdinalIgnoreCase)
        .GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>The IBAN whose check digits stand at <paramref name="digits"/>.</summary>
    public static Finding? Read(ReadOnlySpan<char> text, int digits)
    {
        var start = digits - 2;
        if (
            start < 0
            || text.At(start - 1).IsWordPart() && !text[..start].EndsWith("IBAN", StringComparison.OrdinalIgnoreCase)
            || !char.IsAsciiDigit(text.At(digits + 1))
            || !Lengths.TryGetValue(text[start..digits], out var length)
        )
        {
            return null;
        }

        var (end, rest) = (start + 4, 0);
        for (var taken = 4; taken < length; taken++)
        {
            end = text.AfterGap(end);
            if (!char.IsAsciiLetterOrDigit(text.At(end)))
            {
                return null;
            }

            rest = Mod97(rest, text[end++]);
        }

        foreach (var c in text.Slice(start, 4))
        {
            rest = Mod97(rest, c);
        }

        return rest == 1 && !text.At(end).IsWordPart() ? new(start, end, Finding.Iban) : null;
    }

    private static int Mod97(int rest, char c) =>
        (char.IsAsciiDigit(c) ? rest * 10 + c - '0' : rest * 100 + char.ToUpperInvariant(c) - 'A' + 10) % 97;
}
