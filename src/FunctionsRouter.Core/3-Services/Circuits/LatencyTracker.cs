using System.Collections.Concurrent;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Circuits;

/// <summary>
/// How long each model has lately taken to answer, as seen from this instance.
/// A key decides how long its answers are, so it is routed by its own times, and the admin's until it has some.
/// </summary>
internal sealed class LatencyTracker(TimeProvider time)
{
    private const double Smoothing = 0.2;
    private const int MaxEntries = 50_000;

    // Without this, one slow spell would keep a model from ever being measured again.
    private static readonly TimeSpan Memory = TimeSpan.FromMinutes(10);

    private readonly ConcurrentDictionary<(string Target, string? Key), Sample> _samples = new();

    /// <summary>Over all keys, for the admin to read.</summary>
    public double? Overall(Model model) => Recent((model.Target, null));

    public double? SeenBy(Caller caller, Model model) => Recent((model.Target, caller.KeyId)) ?? Recent((model.Target, Caller.Admin.KeyId));

    public void Record(Caller caller, Model model, double ms)
    {
        Add((model.Target, null), ms);
        Add((model.Target, caller.KeyId), ms);
    }

    private double? Recent((string, string?) name) =>
        _samples.TryGetValue(name, out var sample) && time.GetUtcNow() - sample.At < Memory ? sample.Ms : null;

    // Of two samples at one moment one may be lost, which an average can bear.
    private void Add((string, string?) name, double ms)
    {
        var before = Recent(name);
        if (before is null && _samples.Count >= MaxEntries)
        {
            _samples.Clear();
        }

        _samples[name] = new(before is { } average ? average + Smoothing * (ms - average) : ms, time.GetUtcNow());
    }

    private sealed record Sample(double Ms, DateTimeOffset At);
}
