using System.Collections.Concurrent;
using System.Threading.RateLimiting;
using FunctionsRouter.Core.Access;

namespace FunctionsRouter.Core.Limits;

/// <summary>Lets a key's requests wait in line for allowance, if the key is so configured. Only the first in line asks for it.</summary>
internal sealed class KeyQueue(TimeProvider time)
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(250);
    private readonly ConcurrentDictionary<string, ConcurrencyLimiter> _lines = new();

    public async ValueTask<Shortage?> WaitAsync(
        Caller caller,
        Shortage shortage,
        Func<ValueTask<Shortage?>> take,
        CancellationToken cancellation
    )
    {
        var patience = TimeSpan.FromMilliseconds(caller.Limits?.QueueMs ?? 0);
        var giveUpAt = time.GetUtcNow() + patience;
        if (patience == TimeSpan.Zero)
        {
            return shortage;
        }

        var line = _lines.GetOrAdd(caller.KeyId, _ => new(new() { PermitLimit = 1, QueueLimit = (caller.Limits!.QueueSize ?? 100) - 1 }));
        using var waiting = new Providers.Watchdog(time, cancellation);
        waiting.Expect("allowance", patience);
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
                await Task.Delay(
                    TimeSpan.FromTicks(
                        Math.Clamp((still.Until - time.GetUtcNow()).Ticks, TimeSpan.TicksPerMillisecond, LongestPause.Ticks)
                    ),
                    time,
                    waiting.Token
                );
            }
        }
        catch (OperationCanceledException)
        {
            // Out of patience, or the caller left.
        }

        return shortage;
    }
}
