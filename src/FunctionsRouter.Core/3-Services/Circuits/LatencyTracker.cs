using System.Collections.Concurrent;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Circuits;

/// <summary>How long each model has lately taken to answer, as seen from this instance.</summary>
internal sealed class LatencyTracker(TimeProvider time)
{
    private const double Smoothing = 0.2;
    private const int MaxModels = 10_000;

    // Without this, one slow spell would keep a model from ever being measured again.
    private static readonly TimeSpan Memory = TimeSpan.FromMinutes(10);

    private readonly ConcurrentDictionary<string, Sample> _samples = new();

    public double? Observed(Model model) =>
        _samples.TryGetValue(model.Target, out var sample) && time.GetUtcNow() - sample.At < Memory ? sample.Ms : null;

    // Of two samples at one moment one may be lost, which an average can bear.
    public void Record(Model model, double ms)
    {
        var before = Observed(model);
        if (before is null && _samples.Count >= MaxModels)
        {
            _samples.Clear();
        }

        _samples[model.Target] = new(before is { } average ? average + Smoothing * (ms - average) : ms, time.GetUtcNow());
    }

    private sealed record Sample(double Ms, DateTimeOffset At);
}
