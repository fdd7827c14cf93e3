namespace FunctionsRouter.Core.Limits;

/// <summary>One instance's part of a rate limit while storage is down: an equal share among those last seen to hold a lease.</summary>
internal sealed class OutageShare
{
    private static readonly TimeSpan TimeToReport = TimeSpan.FromSeconds(5);

    private readonly long _sharers;
    private Ledger _ledger;
    private long _spent;
    private DateTimeOffset? _endedAt;

    public OutageShare(Ledger lastSeen, LimitWindow whole, string holder)
    {
        _sharers = Math.Min(whole.Limit, 1 + lastSeen.Leases.Keys.Count(other => other != holder));
        Window = whole with { Limit = whole.Limit / _sharers };
        _ledger = new(
            [.. lastSeen.Spent.Select(spend => spend with { Amount = spend.Amount / _sharers })],
            lastSeen.Leases.Where(entry => entry.Key == holder).ToDictionary(),
            null
        );
    }

    public LimitWindow Window { get; }

    public bool HasEnded => _endedAt is not null;

    public (Ledger Ledger, long Granted) Renew(LeaseRequest request, DateTimeOffset now)
    {
        var renewed = _ledger.Renew(Window, request, now);
        _ledger = renewed.Ledger;
        _spent = request.SpentTotal - request.KnownReported;
        return renewed;
    }

    public void End(DateTimeOffset now) => _endedAt ??= now;

    /// <summary>Until the others too are back in storage, each is taken to have spent as much as this one.</summary>
    public long Unreported(DateTimeOffset now) => now > _endedAt + TimeToReport ? 0 : (_sharers - 1) * Math.Min(_spent, Window.Limit);
}
