using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Access;

/// <summary>One issuer's keys on this instance, and when to ask for them again. A failed fetch leaves the keys that are known.</summary>
internal sealed class Issuer(IssuerClient client, TimeProvider time)
{
    /// <summary>Anyone can send a token with an unknown key, so fetches are limited: this many at once, and then one in each interval.</summary>
    private const int Burst = 3;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(10);

    /// <summary>For keys that the issuer has withdrawn.</summary>
    private static readonly TimeSpan RefreshAfter = TimeSpan.FromMinutes(10);

    private static readonly RouterError Unavailable = new(
        ErrorCode.IssuerUnavailable,
        "The keys of the token's issuer could not be fetched. Try again shortly. The router's log has the cause."
    )
    {
        RetryAfter = Interval,
    };

    private readonly Lock _gate = new();
    private volatile Fetched? _known;
    private Task _fetch = Task.CompletedTask;
    private (double Left, DateTimeOffset At) _fetches = (Burst, time.GetUtcNow());

    /// <summary>Null if the token holds. Only one that fits no known key waits for the issuer.</summary>
    public async Task<RouterError?> CheckAsync(IssuedToken token, IdentityConfig entry)
    {
        var known = _known;
        if (known is not null && !IsFresh(known))
        {
            _ = FetchOnceAsync(entry, known);
        }

        var error = known is null ? Unavailable : await known.Keys.CheckAsync(token, entry, time.GetUtcNow());
        if (known is not null && !ReferenceEquals(error, IssuerKeySet.BadSignature))
        {
            return error;
        }

        await FetchOnceAsync(entry, known);
        return _known is { } newer && !ReferenceEquals(newer, known) ? await newer.Keys.CheckAsync(token, entry, time.GetUtcNow()) : error;
    }

    private bool IsFresh(Fetched known) => (time.GetUtcNow() - known.DiscoveredAt).Duration() < RefreshAfter;

    /// <summary>Joins the fetch that is under way, or starts one if the limit allows and nothing newer than <paramref name="seen"/> has come.</summary>
    private Task FetchOnceAsync(IdentityConfig entry, Fetched? seen)
    {
        lock (_gate)
        {
            var now = time.GetUtcNow();
            _fetches = (Math.Min(Burst, _fetches.Left + Math.Max(0, (now - _fetches.At) / Interval)), now);
            if (_fetch.IsCompleted && _fetches.Left >= 1 && ReferenceEquals(seen, _known))
            {
                _fetches.Left--;
                _fetch = Task.Run(() => FetchAsync(entry, seen));
            }

            return _fetch;
        }
    }

    private async Task FetchAsync(IdentityConfig entry, Fetched? seen)
    {
        var fresh = seen is not null && IsFresh(seen) ? seen : null;
        if (await client.FetchAsync(entry, fresh?.Keys.Documents) is { } keys)
        {
            _known = new(keys, fresh?.DiscoveredAt ?? time.GetUtcNow());
        }
        else if (seen is null && await client.StoredAsync(entry) is { } stored)
        {
            _known = new(stored, DateTimeOffset.MinValue);
        }
    }

    private sealed record Fetched(IssuerKeySet Keys, DateTimeOffset DiscoveredAt);
}
