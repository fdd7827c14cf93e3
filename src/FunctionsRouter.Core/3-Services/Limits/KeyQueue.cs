using System.Collections.Concurrent;
using System.Threading.RateLimiting;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Timing;

namespace FunctionsRouter.Core.Limits;

/// <summary>Lets a key's requests wait in line for allowance, if the key is so configured. Only the first in line asks for it.</summary>
internal sealed class KeyQueue(TimeProvider time)
{
    private const int DefaultQueueSize = 100;

    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(250);
    private readonly ConcurrentDictionary<string, ConcurrencyLimiter> _lines = new();

    public async ValueTask<Shortage?> WaitAsync(
        Caller caller,
        Shortage shortage,
        Func<ValueTask<Shortage?>> take,
        CancellationToken cancellation
    )
    {
        var waitLimit = TimeSpan.FromMilliseconds(caller.Limits?.QueueMs ?? 0);
        var giveUpAt = time.GetUtcNow() + waitLimit;
        if (waitLimit == TimeSpan.Zero)
        {
            return shortage;
        }

        var line = _lines.GetOrAdd(caller.KeyId, _ => NewLine(caller.Limits!.QueueSize ?? DefaultQueueSize));
        using var waiting = new Watchdog(time, cancellation);
        waiting.Expect("allowance", waitLimit);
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
