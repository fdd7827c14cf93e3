using System.Collections.Concurrent;
using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Benchmarks;

/// <summary>The soak's models, and its answers: in every format, streamed or not, cached, from a pool, and checked.</summary>
internal sealed class SoakAnswers
{
    public const string Whole = "one two three four five six seven eight";

    public const string Models = """
        'models': [{'id': 'a', 'priority': 9, 'input_price': 1, 'output_price': 2}, {'id': 'b', 'input_price': 10, 'output_price': 20},
          {'id': 'east', 'pool': 'pair', 'input_price': 1, 'output_price': 2}, {'id': 'west', 'pool': 'pair', 'input_price': 1, 'output_price': 2},
          {'id': 'weak', 'input_price': 0.1, 'output_price': 0.1}]
        """;

    private const string Wrong = "a guess that no other model shares";

    private static readonly string[] Recoveries = ["error", "continue", "buffer"];

    private readonly ConcurrentDictionary<(string Path, bool Stream, bool Pooled), bool> _kindsAnswered = new();
    private int _failed,
        _cut,
        _corrected,
        _passedWrong;

    public int Failed => _failed;

    public static void SetFaults(Fake fake)
    {
        foreach (var (model, rate) in new[] { ("a", 0.3), ("b", 0.05), ("east", 0.3), ("west", 0.05), ("weak", 0.05) })
        {
            fake.Set(
                new()
                {
                    Model = model,
                    Fault = FaultKind.Mixed,
                    Rate = rate,
                    Text = model == "weak" ? Wrong : Whole,
                    WordDelayMs = rate > 0.1 ? 2 : 0,
                }
            );
        }
    }

    public async Task AskAsync(Client caller, Random random)
    {
        var (format, stream, pooled) = (CallerFormat.All[random.Next(CallerFormat.All.Length)], random.Next(3) > 0, random.Next(3) == 0);
        var options =
            stream ? $"'stream_recovery': '{Recoveries[random.Next(Recoveries.Length)]}'"
            : random.Next(5) == 0 ? "'cache': {'ttl_seconds': 30}"
            : "";
        var answer = await format.AskAsync(
            pooled ? caller.With("x-session-id", $"session {random.Next(200)}") : caller,
            pooled ? "pair" : "auto",
            $"question {random.Next(2000)}",
            stream,
            options,
            store: random.Next(10) == 0
        );
        if (Count(format.WholeText(answer), answer, Whole) == Whole)
        {
            _kindsAnswered[(format.Path, stream, pooled)] = true;
        }
    }

    /// <summary>The weak model always disagrees with b, so its answer may stand only if it could not be checked or replaced.</summary>
    public async Task AskCheckedAsync(Client caller, Random random)
    {
        var answer = await caller.RouteAsync("'model': 'weak', 'evaluator': {'agree_with': 'b'}", $"question {random.Next(2000)}");
        var text = Count(CallerFormat.Route.WholeText(answer), answer, Whole, Wrong);
        Interlocked.Add(ref _corrected, text == Whole && answer.Attempts.Contains("weak:failed_check", StringComparison.Ordinal) ? 1 : 0);
        Interlocked.Add(ref _passedWrong, text == Wrong && answer.Json.At("check.passed").IsTrue() ? 1 : 0);
    }

    public bool Judge()
    {
        var kinds = 4 * CallerFormat.All.Length;
        return Bench.Report("Cut answers reported as whole", $"{_cut}", "0", _cut == 0)
            & Bench.Report(
                "Formats answered, streamed or not, pooled or not",
                $"{_kindsAnswered.Count}",
                $"{kinds}",
                _kindsAnswered.Count == kinds
            )
            & Bench.Report(
                "Wrong answers that passed their check",
                $"{_passedWrong}, and {_corrected} were replaced",
                "0, and some replaced",
                _passedWrong == 0 && _corrected > 0
            );
    }

    private string? Count(string? text, HttpAnswer answer, params string[] right)
    {
        if (text is null)
        {
            Interlocked.Increment(ref _failed);
        }
        else if (!right.Contains(text) && Interlocked.Increment(ref _cut) == 1)
        {
            Console.WriteLine($"        The first cut answer: {answer.Text}");
        }

        return text;
    }
}
