using System.ComponentModel;
using System.Diagnostics;

namespace FunctionsRouter.Benchmarks;

/// <summary>Load from wrk, which leaves more of the machine to what is measured than a .NET client does. Any failed request stops the benchmark.</summary>
internal static class Wrk
{
    /// <summary>In a body, it becomes the request's number.</summary>
    public const string Number = "NUMBER";

    /// <summary>In a body, it becomes one of 16 users.</summary>
    public const string User = "USER";

    public static async Task<(double Rate, double MedianMs)> RunAsync(
        Client target,
        IReadOnlyList<string> bodies,
        int connections,
        int seconds
    )
    {
        using var folder = new TempFolder();
        var headers = target.Headers.Append(("Authorization", $"Bearer {target.Key}")).Append(("Content-Type", "application/json"));
        var start = new ProcessStartInfo(
            "wrk",
            [
                "-t1",
                $"-c{connections}",
                $"-d{seconds}s",
                "--timeout",
                "30s",
                "-s",
                folder.Write("load.lua", Script(bodies, headers)),
                target.Url,
            ]
        )
        {
            RedirectStandardOutput = true,
        };
        try
        {
            using var wrk = Process.Start(start)!;
            var output = await wrk.StandardOutput.ReadToEndAsync();
            var figures = JsonText.ParseOrNothing(output.TrimEnd().Split('\n')[^1]);
            return figures.Get("failed").Count() == 0 && figures.Get("rate").Number() is > 0 and var rate
                ? (rate, figures.Get("median_us").GetDouble() / 1000)
                : throw new InvalidOperationException($"Requests to {target.Url} failed:\n{output}");
        }
        catch (Win32Exception e)
        {
            throw new InvalidOperationException("This benchmark needs wrk on the PATH.", e);
        }
    }

    private static string Script(IReadOnlyList<string> bodies, IEnumerable<(string Name, string Value)> headers)
    {
        static string Lua(string body) =>
            $"function() return [==[{body.Replace(Number, "]==]..n..[==[").Replace(User, "user]==]..n % 16 ..[==[")}]==] end";
        return $$"""
            local n = os.time() % 100000 * 1000
            local bodies = { {{string.Join(", ", bodies.Select(Lua))}} }
            {{string.Join('\n', headers.Select(header => $"wrk.headers['{header.Name}'] = '{header.Value}'"))}}
            request = function() n = n + 1; return wrk.format("POST", nil, nil, bodies[n % #bodies + 1]()) end
            done = function(all, latency)
              local e = all.errors
              print(string.format('{"rate": %f, "median_us": %d, "failed": %d}', all.requests / all.duration * 1e6, latency:percentile(50), e.connect + e.read + e.write + e.status + e.timeout))
            end
            """;
    }
}
