namespace FunctionsRouter.Core.Limits;

/// <summary>Allowance that one instance may use without asking. It counts in full against the limit.</summary>
/// <param name="Reported">The holder's lifetime spend as last reported, so that a repeated write is not counted twice.</param>
internal sealed record Lease(long Amount, long Reported, DateTimeOffset Expires);

/// <param name="Held">What the holder has in flight or keeps unused.</param>
/// <param name="Needed">More that it must have for the first waiting request. It gets all of this or nothing.</param>
/// <param name="Waiting">More that it needs for all waiting requests.</param>
/// <param name="Spare">More that it would like, to serve later requests from memory.</param>
internal readonly record struct LeaseRequest(
    string Holder,
    long Held,
    long SpentTotal,
    long KnownReported,
    long Needed,
    long Waiting,
    long Spare
)
{
    /// <summary>What others may have spent during an outage, and not yet reported.</summary>
    public long Unreported { get; init; }
}

/// <summary>
/// One limit's row in storage. What is spent plus all leases never passes the limit,
/// and instances admit only from their leases, so together they never admit more.
/// </summary>
/// <param name="ShortAt">When an instance was last refused, which tells idle ones to give back what they hold.</param>
internal sealed record Ledger(IReadOnlyList<Spend> Spent, IReadOnlyDictionary<string, Lease> Leases, DateTimeOffset? ShortAt)
{
    // An empty lease is kept only for its Reported. Each visit of a quiet user would otherwise leave one in the row.
    private const int MostEmptyLeases = 16;

    public static readonly Ledger Empty = new([], new Dictionary<string, Lease>(), null);

    public long TotalSpent() => (long)Math.Ceiling(Spent.Sum(spend => spend.Amount));

    public long Available(LimitWindow window) => window.Limit - TotalSpent() - Leases.Values.Sum(lease => lease.Amount);

    /// <summary>Itself, if it has that much spent already.</summary>
    public Ledger WithAtLeast(long spent, LimitWindow window, DateTimeOffset now) =>
        spent - window.Advance(Spent, 0, now).Sum(spend => spend.Amount) is > 0 and var missing
            ? this with
            {
                Spent = window.Advance(Spent, missing, now),
            }
            : this;

    /// <summary>Books the holder's spend and renews its lease. Gives the change in that lease, which is negative if the limit is overdrawn.</summary>
    public (Ledger Ledger, long Granted) Renew(LimitWindow window, LeaseRequest request, DateTimeOffset now)
    {
        var leases = new Dictionary<string, Lease>(Leases);
        var reported = leases.Remove(request.Holder, out var own) ? own.Reported : request.KnownReported;
        var spent = Math.Max(0, request.SpentTotal - reported);

        // After a long outage the backlog is mostly older than any window.
        spent = window.IsBudget ? spent : Math.Min(spent, 2 * window.Limit);

        // A holder that vanished may have used all it held.
        foreach (var (holder, lease) in Leases.Where(entry => entry.Key != request.Holder && entry.Value.Expires <= now))
        {
            spent += lease.Amount;
            leases.Remove(holder);
        }

        foreach (
            var (holder, _) in leases
                .Where(entry => entry.Value.Amount == 0)
                .OrderByDescending(entry => entry.Value.Expires)
                .Skip(MostEmptyLeases)
                .ToList()
        )
        {
            leases.Remove(holder);
        }

        var next = new Ledger(window.Advance(Spent, spent, now), leases, ShortAt);
        var available = next.Available(window) - request.Held - request.Unreported;
        var isShort = request.Needed > Math.Max(0, available);
        var forWaiting = Math.Clamp(available, 0, request.Waiting);
        var granted =
            available < 0 ? available
            : isShort ? 0
            : forWaiting + Math.Min(request.Spare, (available - forWaiting) / 2);
        leases[request.Holder] = new(request.Held + Math.Max(0, granted), request.SpentTotal, now + window.LeaseLife);
        return (isShort ? next with { ShortAt = now } : next, granted);
    }
}
