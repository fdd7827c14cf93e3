using System.Threading.RateLimiting;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Timing;

namespace FunctionsRouter.Core.Limits;

/// <summary>Lets the requests of a key or of a user wait in line for allowance. Only the first in line asks for it.</summary>
internal sealed class KeyQueue(TimeProvider time)
{
    private const int DefaultQueueSize = 100;
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(250);

    // A line for each limit: a request that waits for tokens holds a slot that another may be waiting for.
    private readonly Dictionary<LimitName, (ConcurrencyLimiter Line, int Waiting)> _lines = [];

    /// <summary>Null once <paramref name="take"/> has succeeded. The wait ends with the scope's time.</summary>
    public async ValueTask<Shortage?> WaitAsync(
        CallScope scope,
        LimitName limit,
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

        var line = Join(limit, scope.Caller.LimitsOf(limit.Owner.Kind)?.QueueSize ?? DefaultQueueSize);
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
        finally
        {
            Leave(limit);
        }

        return shortage;
    }

    private ConcurrencyLimiter Join(LimitName limit, int places)
    {
        lock (_lines)
        {
            var (line, waiting) = _lines.GetValueOrDefault(limit);
            line ??= new(new() { PermitLimit = 1, QueueLimit = places - 1 });
            _lines[limit] = (line, waiting + 1);
            return line;
        }
    }

    private void Leave(LimitName limit)
    {
        lock (_lines)
        {
            var (line, waiting) = _lines[limit];
            _lines[limit] = (line, waiting - 1);
            if (waiting == 1)
            {
                _lines.Remove(limit);
                line.Dispose();
            }
        }
    }

    private TimeSpan PauseUntil(DateTimeOffset until) =>
        TimeSpan.FromTicks(Math.Clamp((until - time.GetUtcNow()).Ticks, TimeSpan.TicksPerMillisecond, LongestPause.Ticks));
}
