using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Instances;

public class StorageOutageTests
{
    [Fact]
    public async Task Case_14_while_storage_is_silent_requests_end_health_says_so_and_sharing_resumes_after()
    {
        using var tables = new PausableProxy(TestStorage.NewAccount());
        await using var cluster = new Cluster(await Fake.StartAsync(), tables.Account);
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
}
