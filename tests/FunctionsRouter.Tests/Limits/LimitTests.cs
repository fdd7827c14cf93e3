using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Limits;

public class LimitTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Theory]
    [InlineData("sliding_window")]
    [InlineData("fixed_window")]
    [InlineData("token_bucket")]
    public async Task A_key_over_its_limit_gets_429_until_the_allowance_is_back(string algorithm)
    {
        // From the start of a minute, so that no window ends in the middle of the test.
        Clock.Advance(TimeSpan.FromSeconds(60 - Clock.GetUtcNow().Second));
        var caller = await Admin.NewKeyAsync($"{{'limits': {{'requests_per_minute': 2, 'algorithm': '{algorithm}'}}}}");
        HttpAnswer[] answers = [await caller.RouteAsync(), await caller.StreamAsync(), await caller.RouteAsync()];

        Assert.Equal([200, 200, 429], answers.Select(answer => answer.Status));
        Assert.Equal(["1", "0", "0"], answers.Select(answer => answer.Header("x-ratelimit-remaining-requests")));
        Clock.Advance(TimeSpan.FromSeconds(int.Parse(answers[2].Header("Retry-After")!)));
        (await caller.RouteAsync()).Expect(200);
    }

    [Fact]
    public async Task A_queue_holds_as_many_as_it_is_long()
    {
        var caller = await Admin.NewKeyAsync("{'limits': {'concurrency': 1, 'queue_ms': 60000, 'queue_size': 1}}");
        var gate = Fake.Hold("a");
        var first = caller.RouteAsync();
        await Eventually.TrueAsync(() => Fake.Count("a") == 1);
        Task<HttpAnswer>[] more = [caller.RouteAsync(), caller.RouteAsync()];

        (await await Task.WhenAny(more)).Expect(429);
        gate.SetResult();
        Assert.Equal([200, 200, 429], (await Task.WhenAll([first, .. more])).Select(answer => answer.Status).Order());
    }

    [Fact]
    public async Task A_model_over_its_limit_is_skipped()
    {
        await ConfigureAsync("'models': [{'id': 'scarce', 'priority': 9, 'limits': {'requests_per_minute': 1}}, {'id': 'b'}]");
        Assert.Equal(
            ["scarce:success", "scarce:model_limited b:success"],
            [(await Admin.RouteAsync()).Attempts, (await Admin.RouteAsync()).Attempts]
        );
        Assert.NotNull((await Admin.RouteAsync("'model': 'scarce'")).Expect(429).Header("Retry-After"));
        Assert.Equal("1", await CircuitAsync("scarce", "limits.requests.used"));
    }

    [Fact]
    public async Task A_providers_own_headers_save_a_call_that_would_be_refused()
    {
        Fake.Script(
            "a",
            call =>
            {
                (call.Http.Response.Headers["x-ratelimit-remaining-requests"], call.Http.Response.Headers["x-ratelimit-reset-requests"]) = (
                    "0",
                    "1m0s"
                );
                return call.AnswerAsync("the last one");
            }
        );
        await Admin.RouteAsync();
        Assert.Equal("a:model_limited b:success", (await Admin.RouteAsync()).Attempts);
    }

    [Fact]
    public async Task A_budget_is_never_overspent_and_returns_with_the_next_period()
    {
        await ConfigureAsync("'models': [{'id': 'a', 'input_price': 1000, 'output_price': 1000}]");
        Clock.Advance(TimeSpan.FromHours(25) - Clock.GetUtcNow().TimeOfDay);
        var caller = await Admin.NewKeyAsync("{'budget': {'usd': 0.2, 'period': 'day'}}");
        var (spent, answer) = (0m, await caller.RouteAsync("'max_tokens': 10"));
        for (; answer.Status == 200; answer = await caller.RouteAsync("'max_tokens': 10"))
        {
            spent += answer.Json.Get("cost_usd").GetDecimal();
        }

        answer.Expect(429, "budget_exceeded");
        Assert.InRange(spent, 0.17m, 0.2m);
        Assert.Equal(spent, (await caller.GetAsync("/v1/me")).Json.Get("spent_usd").GetDecimal());
        Clock.Advance(TimeSpan.FromDays(1));
        (await caller.RouteAsync("'max_tokens': 10")).Expect(200);
    }

    [Fact]
    public async Task A_budget_limits_an_open_ended_answer_and_shuts_out_unpriced_models()
    {
        await ConfigureAsync("'models': [{'id': 'unpriced', 'priority': 9}, {'id': 'a', 'input_price': 1, 'output_price': 1000}]");
        var caller = await Admin.NewKeyAsync("{'budget': {'usd': 1}}");

        Assert.Equal("a", (await caller.RouteAsync())["model_used"]);
        Assert.InRange(Fake.Calls[0].Body.Get("max_tokens").GetInt32(), 64, 1000);
        Assert.Contains("no price", (await caller.RouteAsync("'model': 'unpriced'")).Expect(403)["error.message"]);
    }

    [Fact]
    public async Task Failed_calls_give_their_reservation_back()
    {
        await ConfigureAsync("'circuit': {'failure_threshold': 1000}");
        var caller = await Admin.NewKeyAsync("{'limits': {'tokens_per_minute': 1000}}");
        Fake.Fail("a", FaultKind.ServerError, times: 9);
        for (var i = 0; i < 3; i++)
        {
            (await caller.RouteAsync("'model': 'a', 'max_tokens': 600")).Expect(502);
        }

        (await caller.RouteAsync("'max_tokens': 600")).Expect(200);
    }
}
