namespace FunctionsRouter.Core.Timing;

/// <summary>A timeout that restarts on progress, and remembers what it was waiting for.</summary>
internal sealed class Watchdog : IDisposable
{
    private static readonly TimeSpan LongestTimer = TimeSpan.FromDays(49);

    private readonly CancellationTokenSource _source;
    private readonly CancellationTokenRegistration _link;
    private (string What, TimeSpan Within) _expected;

    public Watchdog(TimeProvider time, CancellationToken outer)
    {
        _source = new(Timeout.InfiniteTimeSpan, time);
        _link = outer.UnsafeRegister(source => ((CancellationTokenSource)source!).Cancel(), _source);
    }

    public CancellationToken Token => _source.Token;

    public string? Expiry =>
        _source.IsCancellationRequested ? $"No {_expected.What} came within {_expected.Within.TotalMilliseconds:0} ms." : null;

    public void Expect(string what, TimeSpan within)
    {
        _expected = (what, within);
        _source.CancelAfter(TimeSpan.FromTicks(Math.Clamp(within.Ticks, 0, LongestTimer.Ticks)));
    }

    public void Pause() => _source.CancelAfter(Timeout.InfiniteTimeSpan);

    public void Dispose()
    {
        _link.Dispose();
        _source.Dispose();
    }
}
