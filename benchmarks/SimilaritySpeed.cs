using System.Diagnostics;
using FunctionsRouter.Core.Caching;

namespace FunctionsRouter.Benchmarks;

/// <summary>A search among 10,000 questions of one group, in memory. A miss is the slow case, since a hit rules the others out sooner.</summary>
internal static class SimilaritySpeed
{
    private const int Entries = 10_000;
    private const double Threshold = 0.95;
    private const double TargetMs = 5;

    public static Task<bool> MeasureAsync(Bench _)
    {
        var holds = true;
        foreach (var dimensions in (int[])[384, 1536, 3072])
        {
            foreach (var alike in (double[])[0.3, 0.75, 0.9])
            {
                var times = Measure(dimensions, alike);
                var (median, slow) = (times[times.Count / 2], times[times.Count * 95 / 100]);
                Console.WriteLine($"{dimensions, 5} dimensions, all about {alike:0.00} alike: median {median:0.00} ms, p95 {slow:0.00} ms");
                holds &= dimensions > 1536 || median < TargetMs;
            }
        }

        return Task.FromResult(holds);
    }

    /// <param name="alike">The similarity of any two, which comes from a part that all have in common.</param>
    private static List<double> Measure(int dimensions, double alike)
    {
        var random = new Random(1);
        var common = Enumerable.Range(0, dimensions).Select(_ => Math.Sqrt(alike) * (random.NextDouble() - 0.5)).ToArray();
        Embedding Next() =>
            Embedding.Of("model", [.. common.Select(part => (float)(part + Math.Sqrt(1 - alike) * (random.NextDouble() - 0.5)))])!;

        var (group, start, end) = (new QuestionGroup(), DateTimeOffset.UnixEpoch, DateTimeOffset.MaxValue);
        group.Add(
            [.. Enumerable.Range(0, Entries).Select(i => new IndexedQuestion($"{i}", Next(), 0, [], start, end, end))],
            Entries,
            long.MaxValue,
            start
        );
        var times = new List<double>();
        for (var round = 0; round < 600; round++)
        {
            var asked = Next();
            var started = Stopwatch.GetTimestamp();
            group.Nearest(asked, Threshold, _ => true);
            times.Add(Stopwatch.GetElapsedTime(started).TotalMilliseconds);
        }

        // The first half warms the compiler up.
        return [.. times.Skip(times.Count / 2).Order()];
    }
}
