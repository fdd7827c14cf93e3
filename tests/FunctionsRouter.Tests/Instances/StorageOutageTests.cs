using System.Net.Sockets;
using System.Text.RegularExpressions;
using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Instances;

public partial class StorageOutageTests
{
    [Fact]
    public async Task Case_14_while_storage_is_silent_requests_end_health_says_so_and_sharing_resumes_after()
    {
        var account = TestStorage.NewAccount();
        using var tables = new PausableProxy(int.Parse(TablePort().Match(account).Value));
        await using var cluster = new Cluster(await Fake.StartAsync(), TablePort().Replace(account, $"{tables.Port}"));
        var (one, two) = ((await cluster.StartAsync()).Admin, (await cluster.StartAsync()).Admin);
        var (limited, budgeted) = (
            await one.NewKeyAsync("{'limits': {'requests_per_minute': 5}}"),
            await one.NewKeyAsync("{'budget': {'usd': 0.001}}")
        );
        await Task.WhenAll(limited.RouteAsync(), budgeted.RouteAsync("'max_tokens': 5"));

        tables.Pause();
        await Eventually.GetAsync(() => one.GetAsync("/health"), health => health.Expect(200)["status"] == "degraded");
        var statuses = new List<int>();
        for (var i = 0; i < 6; i++)
        {
            statuses.Add((await limited.RouteAsync()).Status);
        }

        Assert.Equal([200, 200, 200, 200, 429, 429], statuses);
        (await Eventually.GetAsync(() => budgeted.RouteAsync("'max_tokens': 5"), answer => answer.Status != 200)).Expect(
            503,
            "storage_unavailable"
        );
        Assert.NotNull((await one.PostAsync("/v1/admin/keys")).Expect(503).Header("Retry-After"));
        cluster.Fake.Fail("a", FaultKind.Quota);
        Assert.Equal("b", (await one.RouteAsync("'cache': {}"))["model_used"]);

        tables.Resume();
        await Eventually.GetAsync(() => one.GetAsync("/health"), health => health["status"] == "ok");
        await Eventually.GetAsync(() => two.ExplainAsync("hello"), plan => plan["excluded.0.model"] == "a");
        await Eventually.GetAsync(() => budgeted.RouteAsync("'max_tokens': 5"), answer => answer.Status == 200);
    }

    [GeneratedRegex(@"(?<=TableEndpoint=http://127\.0\.0\.1:)\d+")]
    private static partial Regex TablePort();

    /// <summary>Passes bytes on, or holds them as a storage that has stopped answering would.</summary>
    private sealed class PausableProxy : IDisposable
    {
        private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
        private volatile TaskCompletionSource? _paused;

        public PausableProxy(int target)
        {
            _listener.Start();
            _ = Task.Run(async () =>
            {
                while (true)
                {
                    _ = ServeAsync(await _listener.AcceptTcpClientAsync(), target);
                }
            });
        }

        public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

        public void Pause() => _paused = new();

        public void Resume() => _paused!.SetResult();

        public void Dispose() => _listener.Dispose();

        private async Task ServeAsync(TcpClient caller, int target)
        {
            using (caller)
            {
                using var server = new TcpClient { NoDelay = caller.NoDelay = true };
                await server.ConnectAsync(IPAddress.Loopback, target);
                await Task.WhenAny(CopyAsync(caller.GetStream(), server.GetStream()), CopyAsync(server.GetStream(), caller.GetStream()));
            }
        }

        private async Task CopyAsync(Stream from, Stream to)
        {
            var buffer = new byte[16_384];
            while (await from.ReadAsync(buffer) is var count and > 0)
            {
                await (_paused?.Task ?? Task.CompletedTask);
                await to.WriteAsync(buffer.AsMemory(0, count));
            }
        }
    }
}
