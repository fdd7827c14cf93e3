using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Core.Circuits;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Tests.Failover;

public class CircuitTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Touchy = "'circuit': {'failure_threshold': 2, 'cooldown_ms': 600000";

    private static readonly TimeSpan Cooldown = TimeSpan.FromMinutes(11);

    [Fact]
    public async Task A_circuit_opens_leaves_the_plan_and_can_be_reset()
    {
        await ConfigureAsync($"{Touchy}}}");
        Fake.Fail("a", FaultKind.ServerError, times: 2);

        Assert.Equal("a:transient a:transient b:success", (await Admin.RouteAsync()).Attempts);
        Assert.Contains("circuit is open", (await Admin.ExplainAsync("hello"))["excluded.0.reason"]);
        Assert.Equal("True", (await Admin.RouteAsync())["used_fallback"]);
        Assert.InRange(
            int.Parse((await Admin.RouteAsync("'model': 'a'")).Expect(503, "no_model_available").Header("Retry-After")!),
            500,
            600
        );

        (await Admin.SendAsync("DELETE", "/v1/admin/circuits/a")).Expect(204);
        Assert.Equal("a:success", (await Admin.RouteAsync()).Attempts);
    }

    [Fact]
    public async Task Half_open_admits_one_trial_at_a_time_until_enough_succeed()
    {
        await ConfigureAsync($"{Touchy}, 'successes_to_close': 2}}");
        Fake.Fail("a", FaultKind.ServerError);
        await Admin.RouteAsync();
        Clock.Advance(Cooldown);
        Assert.Equal(("a:transient b:success", "open"), ((await Admin.RouteAsync()).Attempts, await CircuitAsync("a")));

        Clock.Advance(Cooldown);
        var gate = Fake.Hold("a");
        var trial = Admin.RouteAsync();
        await Eventually.TrueAsync(() => Fake.Count("a") == 4);
        Assert.Equal("b:success", (await Admin.RouteAsync()).Attempts);
        gate.SetResult();

        Assert.Equal(("a:success", "half_open"), ((await trial).Attempts, await CircuitAsync("a")));
        Assert.Equal(("a:success", "closed"), ((await Admin.RouteAsync()).Attempts, await CircuitAsync("a")));
    }

    [Fact]
    public async Task A_failure_rate_opens_it_without_a_streak()
    {
        await ConfigureAsync("'circuit': {'failure_rate': 0.4, 'minimum_attempts': 6, 'window_ms': 600000, 'cooldown_ms': 600000}");
        for (var i = 0; i < 4; i++)
        {
            Fake.Fail("a", FaultKind.ServerError, times: 1);
            await Admin.RouteAsync();
        }

        Assert.Equal(("open", 7), (await CircuitAsync("a"), Fake.Count("a")));
    }

    [Fact]
    public async Task A_probe_of_a_provider_that_is_back_earns_a_trial_and_closes_nothing()
    {
        await ConfigureAsync($"{Touchy}}}, 'health': {{'probes': true}}");
        Fake.Fail("*", FaultKind.ServerError);
        await Admin.RouteAsync();
        await Service<ProviderProbes>().RunAsync(default);
        Assert.Equal(("open", "False"), (await CircuitAsync("a"), await CircuitAsync("a", "last_probe.reachable")));

        var calls = Fake.Calls.Count;
        Fake.Fail("*", FaultKind.None);
        await Service<ProviderProbes>().RunAsync(default);
        Assert.Equal(
            ("half_open", "True", calls),
            (await CircuitAsync("a"), await CircuitAsync("a", "last_probe.reachable"), Fake.Calls.Count)
        );
    }

    [Fact]
    public void A_later_deadline_is_never_shortened()
    {
        var now = DateTimeOffset.UnixEpoch;
        Observations Wait(int seconds) => new(0, 1, 1, new(now.AddSeconds(seconds), Outcome.RateLimited, Asked: true));
        var circuit = Circuit.Closed.After(Wait(60), default, new(), now).After(Wait(5), default, new(), now).BroughtForward(now);
        Assert.Equal(now.AddSeconds(60), circuit.Opening!.Until);
    }
}
