using System.Diagnostics;
using System.Diagnostics.Metrics;
using FunctionsRouter.Cli.Hosting;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Benchmarks;

/// <summary>Counts one instance's storage calls, Durable's included, and shows that warm requests wait for none. Needs `kill`.</summary>
internal static class StorageUse
{
    private static readonly TimeSpan Stretch = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(2);

    public static async Task<bool> MeasureAsync(Bench bench)
    {
        var settings = new ConfigurationManager { ["AzureWebJobsStorage"] = bench.Storage, ["ROUTER_ADMIN_KEY"] = RouterProcess.AdminKey };
        await using var app = FunctionHost.Build(settings, "http://127.0.0.1:0");
        await app.StartAsync();
        var admin = new Client(app.Urls.First(), RouterProcess.AdminKey);
        (await admin.SendAsync("PUT", "/v1/admin/config", bench.Cluster.Fake.Config(bench.InstantConfig()))).Expect(200);
        var caller = await admin.NewKeyAsync(Bench.Key) with { Url = $"{admin.Url}/v1/chat/completions" };

        var calls = 0;
        using var listener = OnCallsTo(bench.Storage, () => Interlocked.Increment(ref calls));
        async Task<double> CallsPerSecondAsync(int connections)
        {
            Task<double> TrafficAsync() => Load.RequestsPerSecondAsync(caller, connections, Stretch);
            await Task.WhenAll(TrafficAsync(), Task.Delay(Stretch));
            var (before, traffic) = (calls, TrafficAsync());
            await Task.WhenAll(traffic, Task.Delay(Stretch));
            var rate = (calls - before) / Stretch.TotalSeconds;
            Console.WriteLine($"        {await traffic:0} requests a second: {rate:0.0} storage calls a second");
            return rate;
        }

        await CallsPerSecondAsync(0);
        var (light, heavy) = (await CallsPerSecondAsync(1), await CallsPerSecondAsync(32));
        var slowest = await bench.WithStoragePausedAsync(() => SlowestAsync(caller));
        await app.StopAsync();
        return Bench.Report("Storage calls at 32 connections", $"{heavy / light:0.00} times those at one", "1.2", heavy <= 1.2 * light)
            & Bench.Report(
                "Slowest request while storage is paused",
                $"{slowest.TotalMilliseconds:0} ms",
                "none waits",
                slowest < Pause / 2
            );
    }

    private static async Task<TimeSpan> SlowestAsync(Client caller)
    {
        var (clock, slowest) = (Stopwatch.StartNew(), 0d);
        while (clock.Elapsed < Pause)
        {
            slowest = Math.Max(slowest, await Load.MedianMsAsync(caller, stream: false, count: 1));
        }

        return TimeSpan.FromMilliseconds(slowest);
    }

    public static MeterListener OnCallsTo(string connectionString, Action count)
    {
        var listener = new MeterListener
        {
            InstrumentPublished = (instrument, self) =>
            {
                if (instrument.Name == "http.client.request.duration")
                {
                    self.EnableMeasurementEvents(instrument);
                }
            },
        };
        listener.SetMeasurementEventCallback<double>(
            (_, _, tags, _) =>
            {
                foreach (var tag in tags)
                {
                    if (tag.Key == "server.port" && connectionString.Contains($":{tag.Value}/", StringComparison.Ordinal))
                    {
                        count();
                    }
                }
            }
        );
        listener.Start();
        return listener;
    }
}
