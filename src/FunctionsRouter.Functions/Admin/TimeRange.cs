using System.Globalization;
using FunctionsRouter.Functions.Http;

namespace FunctionsRouter.Functions.Admin;

/// <summary>The `from` and `to` of a report.</summary>
internal sealed record TimeRange(DateTimeOffset From, DateTimeOffset To)
{
    /// <param name="includesLastDay">A `to` without a time of day means the end of that day.</param>
    public static Result<TimeRange> Read(Call call, DateTimeOffset now, TimeSpan usualLength, bool includesLastDay = false)
    {
        if (
            !Moment(call, "to", now).TryGet(out var to, out var error)
            || !Moment(call, "from", to - usualLength).TryGet(out var from, out error)
        )
        {
            return error;
        }

        var isDay = includesLastDay && to.Year < 9999 && DateOnly.TryParseExact(call.Query("to"), "yyyy-M-d", out _);
        var end = isDay ? to.AddDays(1).AddTicks(-1) : to;
        return from > end ? RouterError.Invalid("'from' is later than 'to'.", "from") : new TimeRange(from, end);
    }

    private static Result<DateTimeOffset> Moment(Call call, string name, DateTimeOffset fallback)
    {
        if (call.Query(name) is not { } text)
        {
            return fallback;
        }

        // An unescaped + in a query arrives as a space.
        var isTime = DateTimeOffset.TryParse(
            text.Replace(' ', '+'),
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var at
        );
        return isTime && at.Year >= 2000 ? at : RouterError.Invalid($"'{name}' must be a time such as 2026-12-01T00:00:00Z.", name);
    }
}
