using System.Diagnostics;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Classification.Difficulty;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Benchmarks;

internal static class ClassifierSpeed
{
    private const string Text =
        "Compare two ways of caching database reads in a busy web shop, and tell me which is the safer choice for a small team that deploys on Fridays "
        + "and has nobody on call. Explain the trade-offs briefly. ";

    public static Task<bool> MeasureAsync(Bench _)
    {
        var installed = new InstalledClassifier(new ConfigurationManager());
        var classifier = new LocalClassifier(installed);
        var estimator = new DifficultyEstimator(installed, classifier);
        double Microseconds(string prompt, bool withDifficulty)
        {
            Message[] messages = [Message.Create("user", prompt)];
            var (times, clock) = (new List<double>(), Stopwatch.StartNew());
            while (clock.Elapsed < TimeSpan.FromSeconds(4))
            {
                var started = Stopwatch.GetTimestamp();
                var task = classifier.Read(messages);
                if (withDifficulty)
                {
                    estimator.Turns(messages, task);
                }
                times.Add(Stopwatch.GetElapsedTime(started).TotalMicroseconds);
            }

            return times.Skip(times.Count / 2).Median();
        }

        static string Repeated(string text) => string.Concat(Enumerable.Repeat(text, 10_000_000 / text.Length));
        var usual = Microseconds(Text.PadRight(200, '!'), withDifficulty: false);
        var both = Microseconds(Text.PadRight(200, '!'), withDifficulty: true);
        string[] kinds = [Text, "请比较这两种缓存方式并写出代码，", "a=(1+b);"];
        var longest = kinds.Max(text => Microseconds(Repeated(text), withDifficulty: true));
        return Task.FromResult(
            Bench.Report("200 characters", $"{usual:0.0} µs", "50 µs", usual < 50)
                & Bench.Report("200 characters, with the difficulty", $"{both:0.0} µs", "60 µs", both < 60)
                & Bench.Report("10 million characters, the slowest of three kinds", $"{longest:0} µs", "1000 µs", longest < 1000)
        );
    }
}
