namespace FunctionsRouter.Benchmarks;

/// <summary>The time that each API format adds to a call, beside that of chat completions. Single calls take turns, so that all meet the same noise.</summary>
internal static class FormatSpeed
{
    private const int Calls = 8000;
    private const string Chat = "/v1/chat/completions";

    public static async Task<bool> MeasureAsync(Bench bench)
    {
        var caller = await (await bench.Cluster.StartAsync(bench.InstantConfig())).Admin.NewKeyAsync(Bench.Key);
        string[] routes = [Chat, "/v1/responses", "/v1/messages", "/openai/deployments/auto/chat/completions"];
        Client[] targets = [new(bench.InstantUrl + Chat, "unused"), .. routes.Select(route => caller with { Url = caller.Url + route })];
        var holds = true;
        foreach (var stream in new[] { false, true })
        {
            var times = Array.ConvertAll(targets, _ => new List<double>());
            for (var call = 0; call < 2 * Calls * targets.Length; call++)
            {
                times[call % targets.Length].Add(await Load.MedianMsAsync(targets[call % targets.Length], stream, count: 1));
            }

            // The first half warms them up.
            var added = Array.ConvertAll(times, all => all.Skip(Calls).Median() - times[0].Skip(Calls).Median())[1..];
            foreach (var (route, ms) in routes.Zip(added).Skip(1))
            {
                var what = $"Added {(stream ? "time to first token" : "latency")} of {route}";
                holds &= Bench.Report(what, $"{ms:0.000} ms, {ms / added[0]:0.00} of chat's", "1.3", ms <= 1.3 * added[0]);
            }
        }

        return holds;
    }
}
