using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Failover;

public class RetryTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Theory]
    [InlineData("ServerError", "a:transient a:transient a:transient b:success", "closed")]
    [InlineData("Drop", "a:transient a:transient a:transient b:success", "closed")]
    [InlineData("Garbage", "a:transient a:transient a:transient b:success", "closed")]
    [InlineData("ErrorEvent", "a:transient a:transient a:transient b:success", "closed")]
    [InlineData("Quota", "a:quota_exhausted b:success", "open")]
    [InlineData("BadKey", "a:credentials b:success", "open")]
    [InlineData("UnknownModel", "a:unknown_model b:success", "open")]
    public async Task Each_fault_has_its_rule(string fault, string attempts, string circuit)
    {
        Fake.Fail("a", Enum.Parse<FaultKind>(fault));
        var answer = (await Admin.RouteAsync()).Expect(200);

        Assert.Equal((attempts, circuit), (answer.Attempts, await CircuitAsync("a")));
        Assert.Equal("True", answer["used_fallback"]);
        Assert.StartsWith("a: ", answer["fallback_reason"]);
    }

    [Fact]
    public async Task Backoff_grows_and_a_short_requested_wait_is_honoured()
    {
        await ConfigureAsync("'retry': {'initial_delay_ms': 20, 'backoff_factor': 3, 'jitter': false}");
        Fake.Fail("a", FaultKind.Overloaded, times: 2);
        Assert.Equal(["0", "20", "60"], (await Admin.RouteAsync()).Json.Get("attempts").Each("wait_ms"));

        Fake.Fail("a", FaultKind.RateLimit, times: 1, retryAfter: 1);
        var answer = await Admin.RouteAsync();
        Assert.Equal("a:rate_limited a:success", answer.Attempts);
        Assert.True(answer.Json.Get("execution_time").Number() >= 0.99);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Case_4_a_model_that_never_answers_gets_one_timeout(bool stream)
    {
        await ConfigureAsync("'models': [{'id': 'a', 'priority': 9, 'timeouts': {'first_token_ms': 100, 'attempt_ms': 100}}, {'id': 'b'}]");
        Fake.Fail("a", FaultKind.Hang);
        Assert.Equal("a:timeout b:success", (await Admin.ChatAsync($"'stream': {(stream ? "true" : "false")}")).Attempts);
    }

    [Fact]
    public async Task Case_6_a_caller_who_hangs_up_cancels_the_call_and_frees_the_slot()
    {
        var caller = await Admin.NewKeyAsync("{'limits': {'concurrency': 1}}");
        Fake.Fail("a", FaultKind.Hang, times: 1);
        using var hangUp = new CancellationTokenSource();
        var asking = caller.ChatAsync("'stream': true", hangUp.Token);
        await Eventually.TrueAsync(() => Fake.Count("a") == 1);
        (await caller.RouteAsync()).Expect(429, "rate_limit_exceeded");

        await hangUp.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => asking);
        await Eventually.TrueAsync(() => Fake.Calls[0].WasCancelled);
        Assert.Equal("0", await CircuitAsync("a", "consecutive_failures"));
        await Eventually.GetAsync(() => caller.RouteAsync(), answer => answer.Status == 200);
        Assert.Equal("a a", Fake.Called);
    }

    [Fact]
    public async Task Case_7_models_that_name_each_other_do_not_loop()
    {
        await ConfigureAsync("'retry': {'max_retries': 1}, 'models': [{'id': 'a', 'fallback': 'b'}, {'id': 'b', 'fallback': 'a'}]");
        Fake.Fail("*", FaultKind.ServerError);

        Assert.Equal("True", (await Admin.RouteAsync()).Expect(502, "all_models_failed")["error.retryable"]);
        Assert.Equal("a a b b", Fake.Called);
    }

    [Fact]
    public async Task Case_8_when_all_are_cooling_down_the_earliest_wait_is_given_without_a_call()
    {
        Fake.Fail("a", FaultKind.RateLimit, retryAfter: 300);
        Fake.Fail("b", FaultKind.RateLimit, retryAfter: 100);

        Assert.All(
            [await Admin.RouteAsync(), await Admin.RouteAsync()],
            answer => Assert.InRange(int.Parse(answer.Expect(429).Header("Retry-After")!), 50, 100)
        );
        Assert.Equal("a b", Fake.Called);
    }

    [Fact]
    public async Task Case_9_one_callers_short_timeouts_do_not_open_the_circuit()
    {
        var gate = Fake.Hold("a");
        // A request may time out before it reaches the model, so it is the calls that are counted.
        await Eventually.GetAsync(
            () => Admin.RouteAsync("'timeout_ms': 50"),
            answer => answer["error.code"] == "timeout" && Fake.Count("a") >= 10
        );

        gate.SetResult();
        Assert.Equal("a:success", (await Admin.RouteAsync()).Attempts);
    }

    [Fact]
    public async Task A_content_policy_goes_straight_back()
    {
        Fake.Fail("a", FaultKind.ContentPolicy);

        Assert.Contains("content policy", (await Admin.RouteAsync()).Expect(400, "content_policy")["error.message"]);
        Assert.Equal(("a", "0"), (Fake.Called, await CircuitAsync("a", "consecutive_failures")));
    }

    [Fact]
    public async Task A_key_that_the_provider_echoes_appears_nowhere()
    {
        Fake.Fail("a", FaultKind.BadKey);
        Fake.Say("b", $"Your key is {Fake.Key}");
        HttpAnswer[] answers =
        [
            (await Admin.RouteAsync("'model': 'a'")).Expect(502, "provider_credentials"),
            await Admin.RouteAsync(),
            await Admin.StreamAsync(),
            await Admin.RunAsync("{'query': 'hi'}"),
            await Eventually.GetAsync(
                () => Admin.GetAsync("/v1/admin/requests"),
                page => page.Text.Contains("provider_credentials", StringComparison.Ordinal)
            ),
            (await Admin.GetAsync("/v1/admin/circuits")).Expect(200),
        ];
        Assert.All(
            [answers[1]["answer"], answers[2].Streamed, answers[3]["result.answer"]],
            text => Assert.Equal($"Your key is {new string('*', Fake.Key.Length)}", text)
        );
        Assert.All(answers, answer => Assert.DoesNotContain(Fake.Key, answer.Text));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_hedge_wins_and_the_loser_is_cancelled_and_counted(bool stream)
    {
        Fake.Hold("a");
        Fake.Script(
            "b",
            async call =>
            {
                await Eventually.TrueAsync(() => Fake.Count("a") == 1);
                await call.AnswerAsync("quick");
            }
        );
        var answer = await Admin.ChatAsync($"'stream': {(stream ? "true" : "false")}, 'router': {{'hedge_after_ms': 30}}");

        Assert.Equal(("a:cancelled b:success", "quick"), (answer.Attempts, stream ? answer.Streamed : answer["choices.0.message.content"]));
        Assert.True((stream ? answer.Events[^1] : answer.Json).At("router.attempts.0.cost_usd").Number() > 0);
        await Eventually.TrueAsync(() => Fake.Calls.Single(call => call.Model == "a").WasCancelled);
    }

    [Fact]
    public async Task A_quick_first_model_starts_no_hedge() =>
        Assert.Equal("a:success", (await Admin.RouteAsync("'hedge_after_ms': 60000")).Attempts);
}
