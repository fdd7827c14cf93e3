namespace FunctionsRouter.Core.Providers;

/// <summary>Keeps one access token fresh. It is renewed halfway through its life, so only a call that finds no valid token waits.</summary>
internal sealed class RenewedToken : IDisposable
{
    private static readonly TimeSpan FetchTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(15);

    /// <summary>A token that nobody has used for this long is left to expire.</summary>
    private static readonly TimeSpan KeptUnused = TimeSpan.FromDays(1);

    private readonly Func<CancellationToken, Task<TokenResult>> _fetch;
    private readonly TimeProvider _time;
    private readonly ITimer _timer;
    private readonly Lock _lock = new();
    private TokenResult? _current;
    private Task<TokenResult>? _fetching;
    private DateTimeOffset _renewAt;
    private DateTimeOffset _usableUntil;
    private DateTimeOffset _usedAt;

    public RenewedToken(Func<CancellationToken, Task<TokenResult>> fetch, TimeProvider time)
    {
        (_fetch, _time) = (fetch, time);

        // Renewals are no part of the request that happened to come first.
        using var detached = ExecutionContext.SuppressFlow();
        _timer = time.CreateTimer(_ => Renew(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    public ValueTask<TokenResult> GetAsync(CancellationToken cancellation)
    {
        lock (_lock)
        {
            _usedAt = _time.GetUtcNow();
            if (_current is null || _usedAt >= _usableUntil)
            {
                return new(Fetching().WaitAsync(cancellation));
            }

            // The timer is late on an instance that was paused.
            if (_usedAt >= _renewAt)
            {
                _ = Fetching();
            }

            return new(_current);
        }
    }

    /// <summary>Gets a new token in the background. The present one serves until then.</summary>
    public void Renew()
    {
        lock (_lock)
        {
            if (_time.GetUtcNow() - _usedAt < KeptUnused)
            {
                _ = Fetching();
            }
        }
    }

    public void Dispose() => _timer.Dispose();

    private static TimeSpan Within(TimeSpan span, TimeSpan least, TimeSpan most) => new(Math.Clamp(span.Ticks, least.Ticks, most.Ticks));

    // All who need a token share one fetch, which none of them can cancel.
    private Task<TokenResult> Fetching() => _fetching is { IsCompleted: false } ? _fetching : _fetching = Task.Run(FetchAsync);

    private async Task<TokenResult> FetchAsync()
    {
        using var limit = new CancellationTokenSource(FetchTimeout, _time);
        TokenResult result;
        try
        {
            result = await _fetch(limit.Token);
        }
        catch (Exception e) when (e is HttpRequestException or IOException or OperationCanceledException)
        {
            var cause = e is HttpRequestException failed ? $"{failed.HttpRequestError}" : "no whole answer in time";
            result = TokenResult.Unavailable($"No access token could be fetched: {cause}.");
        }

        Keep(result);
        return result;
    }

    private void Keep(TokenResult result)
    {
        lock (_lock)
        {
            var now = _time.GetUtcNow();
            if (result.Token is not null)
            {
                // A token must outlast its way to the provider.
                var life = Within(result.Expires - now, TimeSpan.Zero, KeptUnused);
                (_current, _usableUntil) = (result, now + life - Within(life / 10, TimeSpan.Zero, TimeSpan.FromSeconds(30)));
            }

            if (now < _usableUntil)
            {
                var pause = Within((_usableUntil - now) / 2, ShortestPause, result.Token is null ? PauseAfterFailure : KeptUnused);
                _renewAt = now + pause;
                _timer.Change(pause, Timeout.InfiniteTimeSpan);
            }
        }
    }
}
