namespace FunctionsRouter.Core.Privacy;

internal static class Cards
{
    /// <summary>The card number that these groups begin with. One number in ten passes Luhn's check, so the issuer and grouping must fit too.</summary>
    public static Finding? Read(ReadOnlySpan<char> text, int start)
    {
        var number = new DigitGroups(text, start, isLoose: true);
        for (var groups = Math.Min(5, number.Count); groups > 0; groups--)
        {
            var isGrouped = groups switch
            {
                1 => true,
                3 => number.Has(0, 4, 6),
                4 => number.Has(0, 4, 4, 4),
                _ => groups == 5 && number.Has(0, 4, 4, 4, 4, 3),
            };
            var digits = number.Digits(groups);
            if (
                isGrouped
                && digits is >= 13 and <= 19
                // Several line breaks make it a column of numbers.
                && text[start..number.End(groups)].Count('\n') <= 1
                && number.EndsAfter(groups)
                && HasIssuer(int.Parse(number[0][..4], provider: null), digits, groups)
                && PassesLuhn(text[start..number.End(groups)])
            )
            {
                return new(start, number.End(groups), Finding.Card);
            }
        }

        return null;
    }

    // Nineteen digits in one piece are far more often an id.
    private static bool HasIssuer(int prefix, int digits, int groups) =>
        (digits, prefix / 100) switch
        {
            (13, >= 40 and <= 49) => true,
            (14, 30 or 36 or 38 or 39) => true,
            (15, 34 or 37) => true,
            (16, 35 or (>= 40 and <= 69) or 81 or 82) => true,
            (16, _) => prefix is >= 2200 and <= 2720,
            (19, 35 or (>= 40 and <= 69)) => groups > 1 || prefix / 100 == 62,
            _ => false,
        };

    private static bool PassesLuhn(ReadOnlySpan<char> number)
    {
        var (sum, doubles) = (0, false);
        for (var i = number.Length - 1; i >= 0; i--)
        {
            if (char.IsAsciiDigit(number[i]))
            {
                var digit = (number[i] - '0') * (doubles ? 2 : 1);
                (sum, doubles) = (sum + (digit > 9 ? digit - 9 : digit), !doubles);
            }
        }

        return sum % 10 == 0;
    }
}
