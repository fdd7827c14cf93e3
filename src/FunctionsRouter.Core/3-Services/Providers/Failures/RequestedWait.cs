using System.Globalization;
using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads how long a provider wants us to wait, in each of the forms that they use.</summary>
internal static partial class RequestedWait
{
    private static readonly TimeSpan Longest = TimeSpan.FromDays(1);

    /// <summary>Null when nothing is asked, and for zero, which providers send when they do not know.</summary>
    public static TimeSpan? Read(Func<string, string?> header, JsonElement error, string message, DateTimeOffset now, bool rateLimited) =>
        Parse(header("retry-after-ms") + "ms", now)
        ?? Parse(header("retry-after"), now)
        ?? error.Get("details").Items().Select(detail => Parse(detail.Get("retryDelay").Text(), now)).Max()
        ?? (rateLimited ? Parse(InMessage().Match(message).Groups[1].Value, now) ?? ProviderAllowance.Read(header, now)?.EmptyFor : null);

    /// <summary>Seconds (`1.5`), a duration (`1h9m7.077s`, `7.2ms`), an HTTP date or an ISO 8601 time.</summary>
    public static TimeSpan? Parse(string? text, DateTimeOffset now)
    {
        if (string.IsNullOrWhiteSpace(text) || text.Length > 64)
        {
            return null;
        }

        var seconds = 0d;
        if (Duration().Match(text.Trim()) is { Success: true } match)
        {
            seconds = match.Groups["amount"].Captures.Zip(match.Groups["unit"].Captures, Seconds).Sum();
        }
        else if (DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var at))
        {
            seconds = (at - now).TotalSeconds;
        }

        return seconds > 0 ? TimeSpan.FromSeconds(Math.Min(seconds, Longest.TotalSeconds)) : null;
    }

    private static double Seconds(Capture amount, Capture unit)
    {
        var perUnit = unit.Value switch
        {
            "h" => 3600,
            "m" => 60,
            "ms" => 0.001,
            _ => 1,
        };
        return double.Parse(amount.ValueSpan, CultureInfo.InvariantCulture) * perUnit;
    }

    [GeneratedRegex(@"^((?<amount>(?>[0-9]+(\.[0-9]+)?))(?<unit>ms|h|m|s|$))+$")]
    private static partial Regex Duration();

    [GeneratedRegex(@"(?:try again in|retry after|retry in) ([0-9](?:[0-9hms]|\.[0-9])*)", RegexOptions.IgnoreCase)]
    private static partial Regex InMessage();
}
