using FunctionsRouter.Cli.Hosting;
using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.Steps;
using FunctionsRouter.Functions.Runs.Orchestration;
using Microsoft.DurableTask;

namespace FunctionsRouter.Tests.Runs;

public class RunGuardTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string SmallWindow = "'models': [{'id': 'a', 'context_window': 2000}]";
    private static readonly string Long = string.Join(' ', Enumerable.Range(0, 1500).Select(i => $"word{i}."));

    [Fact]
    public async Task An_items_options_merge_with_the_batchs()
    {
        await ConfigureAsync(
            "'providers': {'one': {'kind': 'openai', 'base_url': 'URL/v1'}, 'two': {'kind': 'openai', 'base_url': 'URL/v1'}}"
        );
        var run = await Admin.RunAsync(
            "{'kind': 'batch', 'router': {'force_provider': 'one', 'query_type': 'translation'}, 'items': [{'query': 'x', 'router': {'top_k': 1}}, {'query': 'x', 'force_provider': 'two'}]}"
        );
        var items = (await Admin.GetAsync($"/v1/runs/{run["id"]}/results")).Json.Get("data");
        Assert.Equal(["translation", ""], items.Each("result.query_classification.query_type"));
        Assert.Equal(["", "force_provider"], items.Each("error.param"));
    }

    [Fact]
    public async Task A_run_waits_for_a_models_limit_without_using_up_its_rounds()
    {
        await ConfigureAsync(
            "'runs': {'max_retries': 0, 'max_delay_ms': 0}, 'retry': {'max_delay_ms': 0}, 'models': [{'id': 'single', 'limits': {'concurrency': 1}}]"
        );
        var gate = Fake.Hold("single");
        var blocking = Admin.RouteAsync();
        await Eventually.TrueAsync(() => Fake.Calls.Count == 1);

        var id = await Admin.SubmitAsync("{'query': 'hello'}");
        await Admin.RunWhenAsync(
            id,
            run => run["status"] == "failed" || run.Json.Get("history").Each("event").Count(what => what == "skipped") >= 3
        );
        gate.SetResult();
        await blocking;
        Assert.Equal("single:model_limited single:success", (await Admin.FinishedAsync(id)).Attempts);
    }

    [Theory]
    [InlineData("'limits': {'tokens_per_minute': 100}", "rate_limit_exceeded")]
    [InlineData("'budget': {'usd': 0.0001, 'period': 'day'}", "budget_exceeded")]
    public async Task A_run_that_no_wait_would_help_fails_at_once(string key, string code)
    {
        await ConfigureAsync("'runs': {'deadline_ms': 86400000}");
        var caller = await Admin.NewKeyAsync($"{{{key}}}");
        Assert.Equal(code, (await caller.RunAsync("{'query': 'hello', 'max_tokens': 5000}"))["error.code"]);
    }

    [Fact]
    public async Task A_batch_whose_key_is_revoked_fails_and_starts_no_more_items()
    {
        var key = (await Admin.PostAsync("/v1/admin/keys", "{}")).Expect(201);
        var gate = Fake.Hold("a");
        var id = await (Admin with { Key = key["key"] }).SubmitAsync(
            new
            {
                kind = "batch",
                concurrency = 1,
                items = Enumerable.Repeat(new { query = "hello" }, 150),
            }
        );
        await Eventually.TrueAsync(() => Fake.Calls.Count == 1);
        await Admin.SendAsync("DELETE", $"/v1/admin/keys/{key["id"]}");
        gate.SetResult();

        var run = await Admin.FinishedAsync(id);
        Assert.Equal(("failed", "invalid_api_key", 1), (run["status"], run["error.code"], Fake.Calls.Count));
        Assert.Equal(
            ["completed", "failed", "cancelled"],
            (await Admin.GetAsync($"/v1/runs/{id}/results?limit=3")).Json.Get("data").Each("status")
        );
    }

    [Fact]
    public async Task A_deleted_runs_call_does_not_answer_the_run_that_takes_its_id()
    {
        var gates = new Dictionary<string, TaskCompletionSource> { ["old"] = new(), ["new"] = new() };
        Fake.Script(
            "a",
            async call =>
            {
                await gates[call.Prompt].Task.WaitAsync(call.Http.RequestAborted);
                await call.AnswerAsync(call.Prompt);
            }
        );
        var caller = (await Admin.NewKeyAsync("{'budget': {'usd': 1}}")).With("Idempotency-Key", "reused");
        var id = await caller.SubmitAsync("{'query': 'old'}");
        await Eventually.TrueAsync(() => Fake.Calls.Count == 1);
        (await caller.SendAsync("DELETE", $"/v1/runs/{id}")).Expect(204);
        gates["old"].SetResult();
        await Eventually.GetAsync(() => caller.GetAsync("/v1/me"), me => me.Json.Get("spent_usd").Number() > 0);

        Assert.Equal(id, await caller.SubmitAsync("{'query': 'new'}"));
        gates["new"].SetResult();
        Assert.Equal("new", (await caller.FinishedAsync(id))["result.answer"]);
    }

    [Fact]
    public async Task An_agents_long_prompt_is_reduced_once()
    {
        await ConfigureAsync(SmallWindow);
        var agent = McpTools.Model(["think {'thought': 'One.'}"], ["think {'thought': 'Two.'}"]);
        Fake.Script("a", call => call.Body.Get("tools").Exists() ? agent(call) : call.AnswerAsync("A note."));

        var run = await Admin.RunAsync($"{{'kind': 'agent', 'query': 'Sum it up.', 'documents': ['{Long}'], 'on_overflow': 'mapreduce'}}");
        Assert.Equal(("3", "mapreduce"), (run["result.iterations"], run["result.reduction.method"]));
        Assert.Equal(int.Parse(run["result.reduction.pieces"]) + 3, Fake.Calls.Count);
    }

    [Fact]
    public async Task A_reduced_answer_is_cached_under_the_prompt_as_it_was_asked()
    {
        await ConfigureAsync(SmallWindow);
        var body = $"{{'query': '{Long}', 'on_overflow': 'mapreduce', 'cache': {{'mode': 'cache_first'}}}}";
        Assert.Equal("completed", (await Admin.RunAsync(body))["status"]);
        var calls = Fake.Calls.Count;
        Assert.Equal(("True", calls), ((await Admin.PostAsync("/v1/route", body))["cached"], Fake.Calls.Count));
    }

    [Fact]
    public async Task Under_network_first_a_run_falls_back_on_the_cached_answer()
    {
        await ConfigureAsync("'runs': {'max_retries': 0}, 'retry': {'max_retries': 0}");
        const string Body = "{'query': 'fall back', 'cache': {'mode': 'network_first'}}";
        var first = await Admin.PostAsync("/v1/route", Body);
        Fake.Fail("*", FaultKind.ServerError);

        var run = await Admin.RunAsync(Body);
        Assert.Equal((first["answer"], "True", "a:transient b:transient"), (run["result.answer"], run["result.cached"], run.Attempts));
    }

    // As an earlier release with looser rules might have stored it.
    [Fact]
    public async Task A_stored_request_is_not_checked_again()
    {
        var steps = Service<RunRegistry>()
            .StoreOf(new RunIdentity("run_old", "admin", false, null, DateTimeOffset.UtcNow.AddDays(1), null));
        var body = TestJson.Parse(
            "{'model': 'auto', 'router': {'top_k': 5000}, 'messages': [{'role': 'narrator', 'content': 'hi'}], 'temperature': 3, 'local_only': 'x', 'response_format': {'type': 'odd'}}"
        );
        await steps.WriteAsync("request/main", new { body });

        Assert.NotNull(RequestReader.ReadRoute(body).Error);
        Assert.True((await steps.RequestOfAsync("main")).TryGet(out var request, out _));
        Assert.Equal((5000, "3", "x"), (request.Options.TopK, $"{request["temperature"]}", request["local_only"].Text()));
    }

    [Theory]
    [InlineData(1, 400, "a:invalid_request")]
    [InlineData(1, 404, "a:unknown_model b:success")]
    [InlineData(2, 400, "a:invalid_request b:success")]
    public async Task A_run_keeps_the_rules_of_its_version(int version, int status, string attempts)
    {
        Fake.Script("a", call => call.Prompt == "odd" ? call.FailAsync(status, "error", "No.") : call.AnswerAsync("fine"));
        var (id, now) = ($"run_{Guid.NewGuid():N}", Clock.GetUtcNow());
        var run = new RunIdentity(id, "admin", false, null, now.AddDays(1), null) { Version = version };
        await Service<RunRegistry>().TryClaimAsync(new(id, "admin", RunKind.Route, "", 0, now, now), null);
        await Service<RunRegistry>().StoreOf(run).PutRequestAsync(RunJob.Main, new([Message.Create("user", "odd")]));

        var options = new StartOrchestrationOptions(id) { Version = $"{version}" };
        await Service<EngineClient>()
            .ScheduleNewOrchestrationInstanceAsync(
                nameof(RunOrchestration.Orchestrate),
                new RunJob(run, RunKind.Route, new(), new(), 0),
                options
            );
        Assert.Equal(attempts, (await Admin.FinishedAsync(id)).Attempts);
    }
}
