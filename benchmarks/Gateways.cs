using FunctionsRouter.Cli;
using FunctionsRouter.Cli.Serving;

namespace FunctionsRouter.Benchmarks;

/// <summary>The router, a direct call and the Portkey gateway, in turns against one upstream. Each figure is the median of the rounds.</summary>
internal static class Gateways
{
    private const int Rounds = 5;
    private const string Chat = "/v1/chat/completions";

    // Portkey would listen on every interface.
    private const string OnLoopback = """
        const { Server } = require("net"), listen = Server.prototype.listen;
        Server.prototype.listen = function (port, ...rest) { return listen.call(this, port, "127.0.0.1", rest.find((argument) => typeof argument === "function")); };
        process.stdin.on("end", () => process.exit()).resume();
        import(require("url").pathToFileURL(process.argv[1]));
        """;

    public static async Task<bool> CompareAsync(Bench bench)
    {
        // Without these versions of its dependencies, Portkey's streams fail.
        var modules = (
            await NpmPackages.InstallAsync(
                "portkey-1.15.2",
                "@portkey-ai/gateway@1.15.2",
                "@hono/node-server@1.13.5",
                "@hono/node-ws@1.2.0",
                "hono@4.9.7"
            )
        ).OrThrow();
        var port = Azurite.FreePorts(1)[0];
        using var portkey = NpmPackages
            .Start(
                new(
                    "node",
                    [
                        "-e",
                        OnLoopback,
                        "--",
                        Path.Combine(modules, "@portkey-ai/gateway/build/start-server.js"),
                        "-",
                        $"--port={port}",
                        "--headless",
                    ]
                )
            )
            .OrThrow();
        portkey.BeginErrorReadLine();
        while (
            !(await portkey.StandardOutput.ReadLineAsync() ?? throw new InvalidOperationException("Portkey did not start.")).Contains(
                "Ready",
                StringComparison.Ordinal
            )
        ) { }

        _ = portkey.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
        var caller = await (await bench.Cluster.StartAsync(bench.InstantConfig())).Admin.NewKeyAsync(Bench.Key);
        var figures = await MeasureAsync(
            streams: true,
            ("direct", new(bench.InstantUrl + Chat, "unused")),
            ("router", caller with { Url = caller.Url + Chat }),
            (
                "portkey",
                new(
                    $"http://127.0.0.1:{port}{Chat}",
                    "unused",
                    ("x-portkey-provider", "openai"),
                    ("x-portkey-custom-host", $"{bench.InstantUrl}/v1")
                )
            )
        );
        portkey.Kill();

        var (direct, ours, theirs) = (figures[0], figures[1], figures[2]);
        var (latency, firstToken) = (
            (ours.Ms - direct.Ms) / (theirs.Ms - direct.Ms),
            (ours.FirstTokenMs - direct.FirstTokenMs) / (theirs.FirstTokenMs - direct.FirstTokenMs)
        );
        return Bench.Report("Throughput", $"{ours.Rate / theirs.Rate:0.0} times Portkey's", "5", ours.Rate >= 5 * theirs.Rate)
            & Bench.Report("Added latency", $"{latency:0.00} of Portkey's", "0.33", latency <= 1d / 3)
            & Bench.Report("Added time to first token", $"{firstToken:0.00} of Portkey's", "0.33", firstToken <= 1d / 3);
    }

    /// <summary>Both apps must be running already, the router with the tests' admin key. Its configuration is replaced.</summary>
    public static async Task<bool> BehindHostAsync(Bench bench, string routerUrl, string emptyFunctionUrl)
    {
        var admin = new Client(routerUrl, RouterProcess.AdminKey);
        (await admin.SendAsync("PUT", "/v1/admin/config", bench.Cluster.Fake.Config(bench.InstantConfig()))).Expect(200);
        var figures = await MeasureAsync(
            streams: false,
            ("empty function", new(emptyFunctionUrl, null)),
            ("router", await admin.NewKeyAsync(Bench.Key) with { Url = routerUrl + Chat })
        );
        return Bench.Report(
            "Throughput",
            $"{figures[1].Rate / figures[0].Rate:0%} of an empty function's",
            "60%",
            figures[1].Rate >= 0.6 * figures[0].Rate
        );
    }

    private static async Task<List<Figures>> MeasureAsync(bool streams, params (string Name, Client Client)[] targets)
    {
        var rounds = new List<(string Name, Figures Figures)>();
        for (var round = -1; round < Rounds; round++)
        {
            foreach (var (name, target) in targets)
            {
                // The round before the first warms each of them up.
                var rate = await Load.RequestsPerSecondAsync(target, 32, TimeSpan.FromSeconds(round < 0 ? 30 : 5));
                var figures = new Figures(
                    rate,
                    await Load.MedianMsAsync(target, stream: false),
                    streams ? await Load.MedianMsAsync(target, stream: true) : 0
                );
                rounds.AddRange(round < 0 ? [] : [(name, figures)]);
            }
        }

        List<Figures> medians =
        [
            .. rounds
                .GroupBy(entry => entry.Name, entry => entry.Figures)
                .Select(all => new Figures(
                    all.Select(one => one.Rate).Median(),
                    all.Select(one => one.Ms).Median(),
                    all.Select(one => one.FirstTokenMs).Median()
                )),
        ];
        Terminal.PrintTable(
            targets
                .Zip(
                    medians,
                    (target, found) =>
                        new[] { target.Name, $"{found.Rate:0}", $"{found.Ms:0.000}", streams ? $"{found.FirstTokenMs:0.000}" : "-" }
                )
                .Prepend(["", "REQUESTS/S AT 32", "MEDIAN MS AT 1", "FIRST TOKEN MS"])
        );
        return medians;
    }

    private sealed record Figures(double Rate, double Ms, double FirstTokenMs);
}
