namespace FunctionsRouter.Core.Limits;

/// <summary>
/// Whether a limit is busy enough on this instance for it to keep spare allowance. Spare saves requests the wait for storage,
/// but it costs storage calls for as long as it is held, and other instances cannot use it.
/// </summary>
/// <param name="Uses">Since the limit was last quiet.</param>
internal readonly record struct Demand(OwnerKind Owner, DateTimeOffset LastUsed, int Uses = 0)
{
    // A key or a model is likely to be asked for again at once. Of many users, most ask now and then.
    private const int UsesOfBusyUser = 20;

    private static readonly TimeSpan ShortestHold = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan HoldForEachUse = TimeSpan.FromMilliseconds(200);
    private const int MostUsesCounted = 300;

    public Demand Used(DateTimeOffset now) => this with { LastUsed = now, Uses = IsQuiet(now) ? 1 : Math.Min(Uses + 1, MostUsesCounted) };

    /// <param name="isHalfLeft">A user keeps no spare in the second half of a limit, so that all of it can be used on any instance.</param>
    public bool WantsSpare(DateTimeOffset now, bool isHalfLeft) =>
        !IsQuiet(now) && (Owner == OwnerKind.User ? Uses >= UsesOfBusyUser && isHalfLeft : Uses > 0);

    private bool IsQuiet(DateTimeOffset now) =>
        now - LastUsed > ShortestHold && (Owner == OwnerKind.User || now - LastUsed > Uses * HoldForEachUse);
}
