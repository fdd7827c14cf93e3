using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Gate;

public class BlameTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Theory]
    [InlineData(400, "invalid_request_error", "Unrecognized request argument supplied: insufficient_quota")]
    [InlineData(400, "invalid_request_error", "Unknown parameter: 'content_filter'.")]
    [InlineData(400, "invalid_request_error", "'credit balance is too low' is not a valid tool name")]
    [InlineData(400, "invalid_request_error", "Invalid model in schema")]
    [InlineData(404, "not_found_error", "No such file: file-1")]
    [InlineData(404, "404", "No endpoints found that support tool use")]
    [InlineData(403, "permission_error", "Multimodal is not enabled")]
    [InlineData(405, "error", "Not allowed")]
    public async Task A_refusal_of_one_request_shuts_the_model_for_nobody(int status, string code, string message)
    {
        Fake.Script("a", call => call.Prompt == "odd" ? call.FailAsync(status, code, message) : call.AnswerAsync("fine"));
        var (odd, next) = (await Admin.NewKeyAsync(), await Admin.NewKeyAsync());

        for (var i = 0; i < 6; i++)
        {
            Assert.Equal("a:invalid_request b:success", (await odd.RouteAsync(query: "odd")).Attempts);
        }

        (await Admin.RouteAsync("'model': 'a'", "odd")).Expect(400, "provider_rejected_request");
        Assert.Equal(("a:success", "0"), ((await next.RouteAsync()).Attempts, await CircuitAsync("a", "consecutive_failures")));
    }

    [Theory]
    [InlineData(500, null, "")]
    [InlineData(503, 600, "")]
    [InlineData(429, 600, "'max_tokens': 90000")]
    [InlineData(402, null, "'max_tokens': 90000")]
    [InlineData(429, 600, "'service_tier': 'flex'")]
    [InlineData(429, 600, "'web_search_options': {}")]
    [InlineData(402, null, "'tools': [{'type': 'web_search'}]")]
    [InlineData(401, null, "'api_key': 'wrong'")]
    [InlineData(0, null, "")]
    public async Task Failures_that_one_key_provokes_open_no_circuit(int status, int? retryAfter, string fields)
    {
        await ConfigureAsync("'circuit': {'failure_threshold': 2}, 'retry': {'max_retries': 0}");
        Fake.Script(
            "a",
            call =>
            {
                call.Http.Response.Headers.RetryAfter = $"{retryAfter}";
                return call.Prompt != "odd" ? call.AnswerAsync("fine")
                    : status == 0 ? call.SendAsync("<html>")
                    : call.FailAsync(status, "error", "No.");
            }
        );
        var (odd, next) = (await Admin.NewKeyAsync(), await Admin.NewKeyAsync());

        for (var i = 0; i < 5; i++)
        {
            Assert.Equal("b", (await odd.RouteAsync(fields, "odd"))["model_used"]);
            Assert.Equal("closed", await CircuitAsync("a"));
        }

        Assert.Equal("a:success", (await next.RouteAsync()).Attempts);
    }

    [Theory]
    [InlineData("BadKey", 1, 1)]
    [InlineData("Quota", 1, 1)]
    [InlineData("UnknownModel", 1, 2)]
    [InlineData("ServerError", 2, 3)]
    public async Task A_model_that_is_really_broken_is_shut(string fault, int requests, int calls)
    {
        await ConfigureAsync("'circuit': {'failure_threshold': 2}, 'retry': {'max_retries': 0}");
        Fake.Fail("a", Enum.Parse<FaultKind>(fault));
        var caller = await Admin.NewKeyAsync("{'budget': {'usd': 1}}");

        for (var i = 0; i <= requests; i++)
        {
            (await caller.RouteAsync(query: "a secret")).Expect(200);
        }

        Assert.Equal(("open", calls), (await CircuitAsync("a"), Fake.Count("a")));
        Assert.Equal(requests, Fake.Calls.Count(call => call.Model == "a" && call.Prompt.Contains("secret")));
    }

    [Fact]
    public async Task A_refused_prompt_uses_none_of_what_the_provider_said_is_left()
    {
        Fake.Script(
            "a",
            call =>
            {
                if (call.Prompt.Length > 1000)
                {
                    return call.FailAsync(400, "error", "No.");
                }

                call.Http.Response.Headers["x-ratelimit-remaining-tokens"] = "2020";
                call.Http.Response.Headers["x-ratelimit-reset-tokens"] = "30s";
                return call.AnswerAsync("fine");
            }
        );
        var (odd, next) = (await Admin.NewKeyAsync(), await Admin.NewKeyAsync());
        await next.RouteAsync();

        Assert.Equal("a:invalid_request b:success", (await odd.RouteAsync(query: new('x', 8000))).Attempts);
        Assert.Equal("a:success", (await next.RouteAsync(query: new('y', 400))).Attempts);
    }

    [Fact]
    public async Task No_check_follows_the_last_call_of_a_cancelled_run()
    {
        var cancelled = new TaskCompletionSource();
        Fake.Script(
            "a",
            async call =>
            {
                await cancelled.Task;
                await call.FailAsync(404, "not_found_error", "No such file.");
            }
        );
        var caller = await Admin.NewKeyAsync();
        var path = $"/v1/runs/{(await caller.PostAsync("/v1/runs", "{'query': 'hello'}"))["id"]}";
        await Eventually.TrueAsync(() => Fake.Count("a") == 1);

        (await caller.PostAsync($"{path}/cancel", "{}")).Expect(200);
        cancelled.SetResult();

        await Eventually.GetAsync(() => caller.GetAsync(path), run => run["history"].Contains("attempt_failed"));
        Assert.Single(Fake.Calls);
    }

    [Fact]
    public async Task One_keys_slow_answers_do_not_steer_another()
    {
        await ConfigureAsync("'routing': {'strategy': 'fastest'}, 'models': [{'id': 'a', 'latency_ms': 1}, {'id': 'b', 'latency_ms': 20}]");
        Fake.Set(new() { Model = "a", DelayMs = 50 });
        var (slow, other) = (await Admin.NewKeyAsync(), await Admin.NewKeyAsync());
        await slow.RouteAsync();

        Assert.Equal(("b", "a"), ((await slow.ExplainAsync("hello"))["plan.0.model"], (await other.ExplainAsync("hello"))["plan.0.model"]));
    }

    [Fact]
    public async Task Cache_hits_of_one_answer_are_scored_once()
    {
        var caller = await Admin.NewKeyAsync();
        var counted = new List<string>();
        for (var i = 0; i < 3; i++)
        {
            counted.Add((await ScoreAsync(caller, "'cache': {'mode': 'cache_first'}"))["counted"]);
        }

        Assert.Equal(["True", "False", "False"], counted);
    }

    [Fact]
    public async Task Scores_steer_their_own_key_and_others_only_when_several_keys_agree()
    {
        await ConfigureAsync("'routing': {'strategy': 'learned'}, 'models': [{'id': 'liked', 'priority': 9}, {'id': 'other'}]");
        var (loud, quiet) = (await Admin.NewKeyAsync(), await Admin.NewKeyAsync());
        async Task<string> FirstAsync(Client caller) => (await caller.ExplainAsync("hello"))["plan.0.model"];

        for (var i = 0; i < 20; i++)
        {
            await ScoreAsync(loud, "'model': 'liked'");
        }

        Assert.Equal(("other", "liked"), (await FirstAsync(loud), await FirstAsync(quiet)));
        await ScoreAsync(await Admin.NewKeyAsync(), "'model': 'liked'");
        await ScoreAsync(await Admin.NewKeyAsync(), "'model': 'liked'");
        Assert.Equal("other", await FirstAsync(quiet));
    }

    private static async Task<HttpAnswer> ScoreAsync(Client caller, string options) =>
        (await caller.PostAsync("/v1/feedback", new { request_id = (await caller.RouteAsync(options))["request_id"], score = 0 })).Expect(
            200
        );
}
