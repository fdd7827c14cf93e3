using System.Diagnostics;
using System.Text;

namespace FunctionsRouter.Benchmarks;

/// <summary>Sends chat requests, each with a prompt of its own. Any answer but a 200 stops the benchmark.</summary>
internal static class Load
{
    private static readonly string[] Prompts =
    [
        "Write a Python function that merges two sorted lists and explain how you would test it, case",
        "Compare renting and buying a flat in a mid-sized city for a family with two children, variant",
        "What should I cook tonight with rice, two eggs and whatever is left in the fridge on day",
    ];

    private static int _sent;

    public static double Median(this IEnumerable<double> values) => values.Order().ToList() is var sorted ? sorted[sorted.Count / 2] : 0;

    public static T OrThrow<T>(this Result<T> result) =>
        result.TryGet(out var value, out var error) ? value : throw new InvalidOperationException(error.Message);

    /// <summary>The same requests, for <see cref="Wrk"/>.</summary>
    public static string[] Bodies(string more = "") =>
        Array.ConvertAll(
            Prompts,
            prompt => $$"""{"model":"auto",{{more}}"messages":[{"role":"user","content":"{{prompt}} {{Wrk.Number}}"}]}"""
        );

    public static async Task<double> RequestsPerSecondAsync(Client target, int connections, TimeSpan duration)
    {
        var (clock, done) = (Stopwatch.StartNew(), 0);
        await Task.WhenAll(
            Enumerable
                .Range(0, connections)
                .Select(async _ =>
                {
                    for (; clock.Elapsed < duration; Interlocked.Increment(ref done))
                    {
                        await SendAsync(target, stream: false);
                    }
                })
        );
        return done / clock.Elapsed.TotalSeconds;
    }

    /// <summary>On one connection: to the end of the answer, or for a stream to its first token.</summary>
    public static async Task<double> MedianMsAsync(Client target, bool stream, int count = 1000)
    {
        var times = new List<double>();
        while (times.Count < count)
        {
            times.Add(await SendAsync(target, stream));
        }

        return times.Median();
    }

    private static async Task<double> SendAsync(Client target, bool stream)
    {
        var number = Interlocked.Increment(ref _sent);
        var limit = target.Url.EndsWith("/messages", StringComparison.Ordinal) ? "\"max_tokens\":1024," : "";
        var prompt = target.Url.EndsWith("/responses", StringComparison.Ordinal) ? "\"store\":false,\"input\"" : "\"messages\"";
        var body =
            $$"""{"model":"auto",{{limit}}"stream":{{(stream ? "true" : "false")}},{{prompt}}:[{"role":"user","content":"{{Prompts[number % Prompts.Length]}} {{number}}"}]}""";
        using var request = target.Request(
            "POST",
            "",
            new ByteArrayContent(Encoding.UTF8.GetBytes(body)) { Headers = { ContentType = new("application/json") } }
        );
        var started = Stopwatch.GetTimestamp();
        using var response = (
            await Client.Http.SendAsync(
                request,
                stream ? HttpCompletionOption.ResponseHeadersRead : HttpCompletionOption.ResponseContentRead
            )
        ).EnsureSuccessStatusCode();
        using var reader = stream ? new StreamReader(await response.Content.ReadAsStreamAsync()) : null;
        while (
            reader is not null
            && !(await reader.ReadLineAsync() ?? throw new InvalidOperationException("The stream had no token.")).Contains(
                "instant",
                StringComparison.Ordinal
            )
        ) { }

        var elapsed = Stopwatch.GetElapsedTime(started).TotalMilliseconds;
        await (reader?.ReadToEndAsync() ?? Task.CompletedTask);
        return elapsed;
    }
}
