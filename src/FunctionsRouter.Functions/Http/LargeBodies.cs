using System.Threading.RateLimiting;
using FunctionsRouter.Core.Timing;

namespace FunctionsRouter.Functions.Http;

/// <summary>
/// Bounds the memory that large requests hold on one instance. Each takes a few times its size until it is answered,
/// so those beyond the bound wait unread. One caller can neither take all of the room nor fill the queue.
/// </summary>
internal sealed class LargeBodies(TimeProvider time) : IDisposable
{
    public const int Threshold = 1 << 20;

    private const int Megabytes = 120;
    private const int MegabytesForAKey = 80;
    private const int WaitingMegabytesForAKey = 2000;

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(60);

    private static readonly RouterError Busy = new(
        ErrorCode.RouterBusy,
        "Too many large requests are under way. Send this one again later."
    )
    {
        RetryAfter = TimeSpan.FromSeconds(5),
    };

    private readonly ConcurrencyLimiter _all = new(new() { PermitLimit = Megabytes, QueueLimit = 100 * MegabytesForAKey });

    // It keeps a timer, which an instance that sees no large request is spared.
    private readonly Lazy<PartitionedRateLimiter<string>> _byKey = new(() =>
        PartitionedRateLimiter.Create<string, string>(key =>
            RateLimitPartition.GetConcurrencyLimiter(
                key,
                _ => new() { PermitLimit = MegabytesForAKey, QueueLimit = WaitingMegabytesForAKey }
            )
        )
    );

    /// <summary>Null once there is room, which the request keeps until its response has ended.</summary>
    public async Task<RouterError?> EnterAsync(Call call, int bytes)
    {
        var megabytes = bytes >> 20;
        using var wait = new Watchdog(time, call.Aborted);
        wait.Expect("room", LongestWait);
        bool Keep(RateLimitLease lease)
        {
            call.Response.RegisterForDispose(lease);
            return lease.IsAcquired;
        }

        try
        {
            return
                Keep(await _byKey.Value.AcquireAsync(call.Caller.KeyId, megabytes, wait.Token))
                && Keep(await _all.AcquireAsync(megabytes, wait.Token))
                ? null
                : Busy;
        }
        catch (OperationCanceledException) when (!call.Aborted.IsCancellationRequested)
        {
            return Busy;
        }
    }

    public void Dispose()
    {
        _all.Dispose();
        if (_byKey.IsValueCreated)
        {
            _byKey.Value.Dispose();
        }
    }
}
