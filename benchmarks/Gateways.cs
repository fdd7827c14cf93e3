namespace FunctionsRouter.Benchmarks;

/// <summary>The router against a direct call, the Portkey gateway and an empty function.</summary>
internal static class Gateways
{
    private const string Chat = "/v1/chat/completions";
    private const string Messages = "/v1/messages";

    public static async Task<bool> CompareAsync(Bench bench)
    {
        using var portkey = await Portkey.StartAsync();
        var admin = (await bench.Cluster.StartAsync(bench.InstantConfig())).Admin;
        var pooled = bench.Cluster.Fake.Config($"{bench.InstantConfig(models: 4)}, 'routing': {{'strategy': 'balanced'}}");
        foreach (var (index, model) in pooled["models"]!.AsArray().Index())
        {
            model!["pool"] = index < 2 ? "small" : "large";
        }

        var plain = await CallerAsync(admin, Chat);
        var ofUsers = await admin.NewKeyAsync(Bench.Key.Insert(1, "'per_user': {'budget': {'usd': 100000}}, ")) with { Url = plain.Url };
        var figures = await Contest.RunAsync(
            timesFirstToken: true,
            new("direct", new(bench.InstantUrl + Chat, "unused"), Load.Bodies()),
            new("router", plain, Load.Bodies(), () => ConfigureAsync(admin, bench.Cluster.Fake.Config(bench.InstantConfig()))),
            new("balanced, pools, users", ofUsers, Load.Bodies($"\"user\":\"{Wrk.User}\","), () => ConfigureAsync(admin, pooled)),
            new("portkey", portkey.To(Chat, "openai", bench.InstantUrl), Load.Bodies())
        );

        var (direct, ours, full, theirs) = (figures[0], figures[1], figures[2], figures[3]);
        var latency = (ours.Ms - direct.Ms) / (theirs.Ms - direct.Ms);
        var firstToken = (ours.FirstTokenMs - direct.FirstTokenMs) / (theirs.FirstTokenMs - direct.FirstTokenMs);
        var fullLatency = (full.Ms - direct.Ms) / (ours.Ms - direct.Ms);
        return Bench.Report("Throughput", $"{ours.Rate / theirs.Rate:0.0} times Portkey's", "9", ours.Rate >= 9 * theirs.Rate)
            & Bench.Report("Added latency", $"{latency:0.00} of Portkey's", "0.20", latency <= 0.2)
            & Bench.Report("Added time to first token", $"{firstToken:0.00} of Portkey's", "0.20", firstToken <= 0.2)
            & Bench.Report(
                "With balanced, pools and users",
                $"{full.Rate / ours.Rate:0.00} of the throughput, {fullLatency:0.00} times the added latency",
                "0.8 and 1.2",
                full.Rate >= 0.8 * ours.Rate && fullLatency <= 1.2
            );
    }

    /// <summary>A coding agent's turn, streamed through Messages. Portkey serves that route for Claude alone.</summary>
    public static async Task<bool> AgentAsync(Bench bench)
    {
        using var portkey = await Portkey.StartAsync();
        var config = $$"""
            'providers': {'claude': {'kind': 'anthropic', 'base_url': '{{bench.InstantUrl}}', 'api_key_env': 'FAKE_API_KEY'}, 'other': {'kind': 'openai', 'base_url': '{{bench.InstantUrl}}/v1'} },
            'models': [{'id': 'claude', 'priority': 9, 'input_price': 1, 'output_price': 5}, {'id': 'other', 'provider': 'other', 'input_price': 1, 'output_price': 5}]
            """;
        var caller = await CallerAsync((await bench.Cluster.StartAsync(config)).Admin, Messages);
        string[] turn = [AgentTurn.Body("auto")];
        Console.WriteLine($"        The request has {turn[0].Length:n0} bytes.");
        var figures = await Contest.RunAsync(
            timesFirstToken: false,
            new("direct", new(bench.InstantUrl + Messages, "unused"), turn),
            new("router", caller, turn),
            new("router, translating", caller, [AgentTurn.Body("other")]),
            new("portkey", portkey.To(Messages, "anthropic", bench.InstantUrl), turn)
        );

        var (direct, ours, theirs) = (figures[0], figures[1], figures[3]);
        return Bench.Report(
            "An agent's turn",
            $"{ours.Rate / theirs.Rate:0.0} times Portkey's throughput, {(ours.Ms - direct.Ms) / (theirs.Ms - direct.Ms):0.00} of its added latency",
            "better",
            ours.Rate > theirs.Rate && ours.Ms < theirs.Ms
        );
    }

    /// <summary>Both apps must be running already, the router with the tests' admin key. Its configuration is replaced.</summary>
    public static async Task<bool> BehindHostAsync(Bench bench, string routerUrl, string emptyFunctionUrl)
    {
        var admin = new Client(routerUrl, RouterProcess.AdminKey);
        await ConfigureAsync(admin, bench.Cluster.Fake.Config(bench.InstantConfig()));
        var figures = await Contest.RunAsync(
            timesFirstToken: false,
            new("empty function", new(emptyFunctionUrl, "unused"), Load.Bodies()),
            new("router", await CallerAsync(admin, Chat), Load.Bodies())
        );
        return Bench.Report(
            "Throughput",
            $"{figures[1].Rate / figures[0].Rate:0%} of an empty function's",
            "75%",
            figures[1].Rate >= 0.75 * figures[0].Rate
        );
    }

    private static async Task<Client> CallerAsync(Client admin, string route) =>
        await admin.NewKeyAsync(Bench.Key) with
        {
            Url = admin.Url + route,
        };

    private static async Task ConfigureAsync(Client admin, JsonObject config) =>
        (await admin.SendAsync("PUT", "/v1/admin/config", config)).Expect(200);
}
