using System.Diagnostics;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Classification;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Benchmarks;

internal static class ClassifierSpeed
{
    private const string Text =
        "Compare two ways of caching database reads in a busy web shop, and tell me which is the safer choice for a small team that deploys on Fridays "
        + "and has nobody on call. Explain the trade-offs briefly. ";

    public static Task<bool> MeasureAsync(Bench _)
    {
        var classifier = new LocalClassifier(new(new ConfigurationManager()));
        double Microseconds(string prompt)
        {
            Message[] messages = [Message.Create("user", prompt)];
            var (times, clock) = (new List<double>(), Stopwatch.StartNew());
            while (clock.Elapsed < TimeSpan.FromSeconds(4))
            {
                var started = Stopwatch.GetTimestamp();
                classifier.Read(messages);
                times.Add(Stopwatch.GetElapsedTime(started).TotalMicroseconds);
            }

            return times.Skip(times.Count / 2).Median();
        }

        static string Repeated(string text) => string.Concat(Enumerable.Repeat(text, 10_000_000 / text.Length));
        var (usual, longest) = (
            Microseconds(Text.PadRight(200, '!')),
            new[] { Repeated(Text), Repeated("请比较这两种缓存方式并写出代码，"), Repeated("a=(1+b);") }.Max(Microseconds)
        );
        return Task.FromResult(
            Bench.Report("200 characters", $"{usual:0.0} µs", "50 µs", usual < 50)
                & Bench.Report("10 million characters, the slowest of three kinds", $"{longest:0} µs", "1000 µs", longest < 1000)
        );
    }
}
