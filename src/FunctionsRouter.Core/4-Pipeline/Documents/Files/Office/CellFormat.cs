using System.Globalization;
using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Documents;

/// <summary>What a cell's number format says that its number means. Dates are written as in ISO 8601, and numbers are not rounded.</summary>
internal sealed partial record CellFormat(
    bool HasDate = false,
    bool HasTime = false,
    bool IsDuration = false,
    bool IsPercent = false,
    int Digits = 0
)
{
    public static readonly CellFormat General = new();

    private const int LongestCode = 255;
    private const int LastDay = 2_957_003;
    private const int SecondsPerDay = 86_400;

    /// <param name="code">Null for the formats that are built in, and known by their id.</param>
    public static CellFormat Of(int id, string? code) =>
        code is not null
            ? Parse(Literals().Replace(code[..Math.Min(code.Length, LongestCode)], "").Split(';')[0].ToLowerInvariant())
            : id switch
            {
                9 or 10 => new(IsPercent: true),
                22 => new(HasDate: true, HasTime: true),
                46 or 79 => new(IsDuration: true),
                (>= 18 and <= 21) or 32 or 33 or 45 or 47 or 75 or 76 or 78 or 80 => new(HasTime: true),
                (>= 14 and <= 17) or (>= 27 and <= 36) or (>= 50 and <= 58) or (>= 71 and <= 81) => new(HasDate: true),
                _ => General,
            };

    public string Show(string stored, bool is1904)
    {
        var culture = CultureInfo.InvariantCulture;
        if (!double.TryParse(stored, NumberStyles.Float, culture, out var number))
        {
            return stored;
        }

        // Excel shows 15 digits, which hides the noise of binary fractions. Longer whole numbers are identifiers.
        return (HasDate || HasTime || IsDuration) && Math.Abs(number) <= LastDay ? ShowTime(number, is1904)
            : IsPercent ? (number * 100).ToString("G15", culture) + "%"
            : stored.All(char.IsAsciiDigit) ? stored.PadLeft(Digits, '0')
            : number.ToString("G15", culture);
    }

    private static CellFormat Parse(string code)
    {
        var hasTime = code.AsSpan().ContainsAny('h', 's');
        return new(
            HasDate: code.AsSpan().ContainsAny('y', 'd')
                || code.Contains("mmm", StringComparison.Ordinal)
                || !hasTime && code.Contains('m'),
            HasTime: hasTime,
            IsDuration: code.Contains('['),
            IsPercent: code.Contains('%'),
            Digits: code.All(c => c == '0') ? code.Length : 0
        );
    }

    private string ShowTime(double days, bool is1904)
    {
        var span = TimeSpan.FromMilliseconds(Math.Round(Math.Abs(days) * SecondsPerDay * 1000));
        var clock = span.ToString(span.Milliseconds == 0 ? @"\:mm\:ss" : @"\:mm\:ss\.fff", CultureInfo.InvariantCulture);
        if (IsDuration || !HasDate && days < 1)
        {
            return $"{(days < 0 ? "-" : "")}{(long)span.TotalHours:00}{clock}";
        }

        // The 1900 system counts a 29 February 1900, which never was.
        var origin = is1904 ? new DateTime(1904, 1, 1) : new DateTime(1899, 12, days is >= 0 and < 60 ? 31 : 30);
        if (days < (DateTime.MinValue - origin).Days)
        {
            return days.ToString(CultureInfo.InvariantCulture);
        }

        var moment = days < 0 ? origin - span : origin + span;
        var format = HasTime || moment.TimeOfDay != TimeSpan.Zero ? "yyyy-MM-dd HH:mm:ss.FFF" : "yyyy-MM-dd";
        return moment.ToString(format, CultureInfo.InvariantCulture);
    }

    // Quoted and escaped text, padding, and colours, conditions and locales. [h], [m] and [s] stay: they mark a duration.
    [GeneratedRegex(
        """
            "[^"]*"|[\\_*].|\[(?!(h+|m+|s+)\])[^\]]*\]|general|standard
            """,
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Literals();
}
