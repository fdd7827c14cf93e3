using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Caching;

public class CacheTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Cached = "'cache': {'mode': 'cache_first'}";

    private static readonly TimeSpan PastTtl = TimeSpan.FromHours(2);

    [Fact]
    public async Task It_is_off_by_default()
    {
        await Admin.RouteAsync();
        Assert.Equal(("False", "a a"), ((await Admin.RouteAsync())["cached"], Fake.Called));
    }

    [Fact]
    public async Task A_hit_costs_nothing_and_replays_in_the_form_asked_for()
    {
        Fake.Say("a", "first answer", "second answer");
        var (miss, streamed, routed) = (await Admin.StreamAsync(Cached), await Admin.StreamAsync(Cached), await Admin.RouteAsync(Cached));

        Assert.Equal(["miss", "hit", "hit"], new[] { miss, streamed, routed }.Select(answer => answer.Header("x-router-cache")));
        Assert.Equal(("first answer", true), (streamed.Streamed, streamed.IsDone));
        Assert.Equal(("first answer", "True", "0"), (routed["answer"], routed["cached"], routed["cost_usd"]));
        Assert.Equal("second answer", (await Admin.RouteAsync($"{Cached}, 'temperature': 0.5"))["answer"]);
    }

    [Fact]
    public async Task Each_mode_treats_an_expired_answer_in_its_own_way()
    {
        async Task<string> AskAsync(string mode) =>
            await Admin.RouteAsync($"'cache': {{'mode': '{mode}'}}") is var answer
                ? $"{answer.Header("x-router-cache")} {answer["answer"]}{answer["error.code"]}"
                : "";
        Fake.Say("a", "v1", "v2", "v3");
        Assert.Equal(
            ["miss cache_miss", "miss v1", "hit v1"],
            [await AskAsync("cache_only"), await AskAsync("cache_first"), await AskAsync("cache_only")]
        );

        Clock.Advance(PastTtl);
        Assert.Equal("stale v1", await AskAsync("stale_while_revalidate"));
        await Eventually.GetAsync(() => AskAsync("cache_only"), answer => answer == "hit v2");
        Assert.Equal("miss v3", await AskAsync("network_first"));

        Clock.Advance(PastTtl);
        Fake.Fail("a", FaultKind.ServerError);
        Fake.Fail("b", FaultKind.ServerError);
        Assert.Equal(["miss all_models_failed", "stale v3"], [await AskAsync("cache_first"), await AskAsync("network_first")]);
    }

    [Fact]
    public async Task Clearing_a_tag_leaves_the_rest()
    {
        async Task<string> CachedAsync(string tag) =>
            (await Admin.RouteAsync($"'cache': {{'mode': 'cache_first', 'tags': ['{tag}']}}", query: tag))["cached"];
        await Task.WhenAll(CachedAsync("x/1"), CachedAsync("y"));
        (await Admin.SendAsync("DELETE", "/v1/admin/cache?tag=x%2F1")).Expect(204);
        Assert.Equal(["False", "True", "True"], [await CachedAsync("x/1"), await CachedAsync("y"), await CachedAsync("x/1")]);

        await Admin.SendAsync("DELETE", "/v1/admin/cache");
        Assert.Equal("False", await CachedAsync("y"));
    }

    [Fact]
    public async Task A_tag_covers_whoever_asks_with_it_and_a_mistyped_clearing_does_nothing()
    {
        async Task<string> CachedAsync(string tag) => (await Admin.RouteAsync($"'cache': {{'tags': ['{tag}']}}"))["cached"];
        await CachedAsync("first");
        (await Admin.SendAsync("DELETE", "/v1/admin/cache?tags=second")).Expect(400);
        Assert.Equal("True", await CachedAsync("second"));

        await Admin.SendAsync("DELETE", "/v1/admin/cache?tag=second");
        Assert.Equal(["False", "True"], [await CachedAsync("second"), await CachedAsync("second")]);
    }

    [Fact]
    public async Task A_disabled_model_is_not_heard_through_the_cache()
    {
        await Admin.RouteAsync(Cached);
        Assert.Equal("True", (await Admin.RouteAsync(Cached))["cached"]);
        (await Admin.SendAsync("PATCH", "/v1/admin/config/models/a", "{'enabled': false}")).Expect(200);
        Assert.Equal("b", (await Admin.RouteAsync(Cached))["model_used"]);
    }

    [Fact]
    public async Task An_answer_cut_at_the_output_limit_is_not_stored()
    {
        Fake.Script(
            "a",
            call => call.SendAsync(TestJson.Quoted("{'choices': [{'message': {'content': 'half'}, 'finish_reason': 'length'}]}"))
        );
        await Admin.RouteAsync(Cached);
        Assert.Equal("False", (await Admin.RouteAsync(Cached))["cached"]);
    }

    [Fact]
    public async Task Identical_requests_share_one_call_even_if_the_first_hangs_up()
    {
        await ConfigureAsync("'timeouts': {'heartbeat_ms': 20}");
        var gate = Fake.Hold("a");
        Task<HttpResponseMessage> JoinAsync() =>
            Client.Http.SendAsync(
                Admin.Request("POST", "/v1/route", $"{{'query': 'hi', 'stream': true, {Cached}}}"),
                HttpCompletionOption.ResponseHeadersRead
            );
        var first = await JoinAsync();
        await Eventually.TrueAsync(() => Fake.Count("a") == 1);
        var others = await Task.WhenAll(JoinAsync(), JoinAsync());

        // A heartbeat that comes after the first caller left shows that the router has had time to notice.
        first.Dispose();
        using var late = await JoinAsync();
        gate.SetResult();
        Assert.All(
            await Task.WhenAll(others.Select(other => other.Content.ReadAsStringAsync())),
            text => Assert.Contains("held answer", text)
        );
        Assert.Equal("a", Fake.Called);
    }
}
