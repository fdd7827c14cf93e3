using System.Diagnostics;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Privacy;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Benchmarks;

internal static class PrivacySpeed
{
    private const string Prose =
        "On 2026-03-14 we shipped version 2.4.1 to 1,200 shops. Compare two ways of caching database reads, and tell me which is safer.\n";
    private const string Private = "Write to ann@example.org or call +1 (415) 555-0132 about card 4111 1111 1111 1111. ";
    private const string Code = "if (items[12].id == \"a-17\") { total += 3.5 * rate(\"EUR\"); }\n";

    private static readonly string[] Repeated =
    [
        Prose,
        Private,
        "1",
        "1 ",
        "4111-",
        "a@",
        "a.",
        "a@a.",
        "DE89 ",
        "sk-",
        "secret=",
        "\\",
        "\\n",
        "EMP-",
        "tel 1234567 ",
        "PRIVATE KEY-----",
    ];

    public static Task<bool> MeasureAsync(Bench _)
    {
        var builtIn = new PrivacyRules(new(), new ConfigurationManager());
        var patterns = new Dictionary<string, string>
        {
            ["staff"] = @"\bEMP-\d{6}\b",
            ["project"] = "(?i)project (falcon|heron)",
            ["nested"] = "(a+)+b",
        };
        var own = new PrivacyRules(new() { Patterns = patterns }, new ConfigurationManager());
        bool Small(string what, string text, PrivacyRules rules)
        {
            var time = Microseconds(text, rules);
            return Bench.Report($"1 KB of {what}", $"{time:0.0} µs", "50 µs", time < 50);
        }

        var held =
            Small("prose", Prose, builtIn)
            & Small("code", Code, builtIn)
            & Small("prose with three values", Private + Fill(Prose, 1024), builtIn)
            & Small("prose, with three patterns", Prose, own);

        var large = Repeated
            .Select(text =>
                (Text: text, One: CpuMicroseconds(text, 400_000, own, rounds: 20), Ten: CpuMicroseconds(text, 4_000_000, own, rounds: 2))
            )
            .ToList();
        var (slowest, steepest) = (large.MaxBy(kind => kind.Ten), large.Max(kind => kind.Ten / kind.One));
        Console.WriteLine(
            $"        4 MB: {large[0].Ten / 1000:0} ms for prose, and at most {slowest.Ten / 1000:0} ms, for '{slowest.Text}' repeated"
        );
        return Task.FromResult(
            held
                & Bench.Report(
                    $"Ten times the text, the worst of {Repeated.Length} kinds",
                    $"{steepest:0.0} times as long",
                    "20 times",
                    steepest < 20
                )
        );
    }

    private static string Fill(string text, int length) => string.Concat(Enumerable.Repeat(text, length / text.Length + 1))[..length];

    // A long run is interrupted more often than a short one, which would distort a ratio of elapsed times.
    private static double CpuMicroseconds(string text, int length, PrivacyRules rules, int rounds)
    {
        var request = new ChatRequest([Message.Create("user", Fill(text, length))]);
        var before = Environment.CpuUsage.TotalTime;
        for (var i = 0; i < rounds; i++)
        {
            Findings.In(request, rules);
        }

        return (Environment.CpuUsage.TotalTime - before).TotalMicroseconds / rounds;
    }

    private static double Microseconds(string text, PrivacyRules rules)
    {
        var request = new ChatRequest([Message.Create("user", Fill(text, 1024))]);
        var (times, clock) = (new List<double>(), Stopwatch.StartNew());
        while (clock.Elapsed < TimeSpan.FromSeconds(3))
        {
            var started = Stopwatch.GetTimestamp();
            Findings.In(request, rules);
            times.Add(Stopwatch.GetElapsedTime(started).TotalMicroseconds);
        }

        return times.Skip(times.Count / 2).Median();
    }
}
