namespace FunctionsRouter.Core.Webhooks;

/// <summary>The pauses between the attempts of a delivery: two seconds, doubling up to an hour, for about a day.</summary>
internal static class Backoff
{
    public const int MaxAttempts = 35;

    private static readonly TimeSpan Longest = TimeSpan.FromHours(1);

    /// <summary>Null when it is time to give up.</summary>
    /// <param name="asked">The receiver's Retry-After, which may lengthen a pause.</param>
    public static TimeSpan? After(int attempts, TimeSpan? asked = null) =>
        attempts >= MaxAttempts
            ? null
            : TimeSpan.FromSeconds(Math.Min(Longest.TotalSeconds, Math.Max(Math.Pow(2, attempts), asked?.TotalSeconds ?? 0)));
}
