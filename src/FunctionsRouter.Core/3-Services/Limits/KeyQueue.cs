using System.Collections.Concurrent;
using System.Threading.RateLimiting;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Timing;

namespace FunctionsRouter.Core.Limits;

/// <summary>Lets a key's requests wait in line for allowance. Only the first in line asks for it.</summary>
internal sealed class KeyQueue(TimeProvider time)
{
    private const int DefaultQueueSize = 100;
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(250);

    // A line for each limit: a request that waits for tokens holds a slot that another may be waiting for.
    private readonly ConcurrentDictionary<(string Key, Measure Measure), ConcurrencyLimiter> _lines = new();

    /// <summary>Null once <paramref name="take"/> has succeeded. The wait ends with the scope's time.</summary>
    public async ValueTask<Shortage?> WaitAsync(
        CallScope scope,
        Measure measure,
        TimeSpan patience,
        Shortage shortage,
        Func<ValueTask<Shortage?>> take,
        CancellationToken cancellation
    )
    {
        var now = time.GetUtcNow();
        var giveUpAt = now + patience < scope.Deadline ? now + patience : scope.Deadline;
        if (giveUpAt <= now)
        {
            return shortage;
        }

        var line = _lines.GetOrAdd((scope.Caller.KeyId, measure), _ => NewLine(scope.Caller.Limits?.QueueSize ?? DefaultQueueSize));
        using var waiting = new Watchdog(time, cancellation);
        waiting.Expect("allowance", giveUpAt - now);

        try
        {
            using var place = await line.AcquireAsync(1, waiting.Token);
            while (place.IsAcquired && (shortage.Until <= giveUpAt || shortage.Until <= time.GetUtcNow().AddSeconds(1)))
            {
                if (await take() is not { } still)
                {
                    return null;
                }

                shortage = still;
                await Task.Delay(PauseUntil(still.Until), time, waiting.Token);
            }
        }
        catch (OperationCanceledException)
        {
            // Out of patience, or the caller left.
        }

        return shortage;
    }

    private static ConcurrencyLimiter NewLine(int places) => new(new() { PermitLimit = 1, QueueLimit = places - 1 });

    private TimeSpan PauseUntil(DateTimeOffset until) =>
        TimeSpan.FromTicks(Math.Clamp((until - time.GetUtcNow()).Ticks, TimeSpan.TicksPerMillisecond, LongestPause.Ticks));
}
