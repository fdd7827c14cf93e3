using FunctionsRouter.Cli.Hosting;
using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Functions.Runs;

namespace FunctionsRouter.Tests.Runs;

public class RunTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Hello = "{'query': 'hello'}";

    [Fact]
    public async Task A_run_tells_its_story_while_it_goes()
    {
        await ConfigureAsync("'retry': {'max_retries': 1, 'initial_delay_ms': 1500, 'jitter': false}");
        Fake.Fail("a", FaultKind.Overloaded);
        var gate = Fake.Hold("b");
        var accepted = (await Admin.PostAsync("/v1/runs", Hello)).Expect(202);
        Assert.Equal(($"/v1/runs/{accepted["id"]}", "1"), (accepted.Header("Location"), accepted.Header("Retry-After")));

        var midway = await Admin.RunWhenAsync(
            accepted["id"],
            run => run.Json.Get("history").Items().Any(what => what.Get("model").Is("b"))
        );
        Assert.Equal("running", midway["status"]);
        gate.SetResult();
        var done = await Admin.FinishedAsync(accepted["id"]);

        Assert.Equal(
            ["queued", "classified", "attempt_failed", "waiting", "attempt_failed", "answered", "completed"],
            done.Json.Get("history").Each("event")
        );
        Assert.Equal(
            ("held answer", "True", "a:transient a:transient b:success"),
            (done["result.answer"], done["result.used_fallback"], done.Attempts)
        );
        Assert.DoesNotContain("runtime/webhooks", accepted.Text + done.Text);
        (await Admin.With("If-None-Match", done.Header("ETag")!).GetAsync($"/v1/runs/{done["id"]}")).Expect(304);
    }

    [Fact]
    public async Task A_run_waits_out_a_wait_too_long_for_a_request()
    {
        await ConfigureAsync("'retry': {'max_delay_ms': 100}, 'models': [{'id': 'a'}]");
        Fake.Fail("a", FaultKind.RateLimit, times: 1, retryAfter: 2);
        var done = await Admin.RunAsync(Hello);

        Assert.Equal(("completed", "a a"), (done["status"], Fake.Called));
        Assert.True(done.Json.At("result.execution_time").Number() >= 2);
    }

    [Fact]
    public async Task A_timer_that_fires_early_uses_up_no_round()
    {
        await ConfigureAsync("'retry': {'max_delay_ms': 100}, 'runs': {'max_retries': 1}, 'models': [{'id': 'a'}]");
        Fake.Fail("a", FaultKind.RateLimit, times: 1, retryAfter: 3);

        // Durable keeps the real time, so by the router's clock its timers are early.
        Clock.Advance(TimeSpan.FromSeconds(-2));
        var done = await Admin.RunAsync(Hello);
        Clock.Advance(TimeSpan.FromSeconds(2));

        Assert.Equal("a:rate_limited a:success", done.Attempts);
    }

    [Theory]
    [InlineData("ServerError", "", "all_models_failed")]
    [InlineData("ContentPolicy", "", "content_policy")]
    [InlineData("Hang", ", 'deadline_ms': 500", "timeout")]
    public async Task A_run_always_reaches_a_final_state(string fault, string more, string code)
    {
        await ConfigureAsync($"'retry': {{'max_retries': 0}}, 'runs': {{'max_retries': 1{more}}}");
        Fake.Fail("*", Enum.Parse<FaultKind>(fault));
        var run = await Admin.RunAsync(Hello);

        Assert.Equal(("failed", code, ""), (run["status"], run["error.code"], run["result"]));
        Assert.Equal(fault == "ServerError" ? 4 : 1, run.Json.At("error.attempts").GetArrayLength());
    }

    [Fact]
    public async Task A_waiting_run_can_be_listed_cancelled_and_deleted()
    {
        Fake.Fail("*", FaultKind.RateLimit, retryAfter: 200);
        var caller = await Admin.NewKeyAsync();
        var (older, id) = (await caller.SubmitAsync(Hello), await caller.SubmitAsync(Hello));
        Assert.NotEmpty((await caller.RunWhenAsync(id, run => run["status"] == "waiting"))["waiting_until"]);

        var page = await caller.GetAsync("/v1/runs?limit=1");
        Assert.Equal(
            [id, "waiting", older],
            [page["data.0.id"], page["data.0.status"], (await caller.GetAsync($"/v1/runs?cursor={page["next_cursor"]}"))["data.0.id"]]
        );
        Assert.Equal("cancelled", (await caller.PostAsync($"/v1/runs/{id}/cancel")).Expect(200)["status"]);

        Assert.All(
            await Task.WhenAll(caller.SendAsync("DELETE", $"/v1/runs/{id}"), caller.SendAsync("DELETE", $"/v1/runs/{older}")),
            answer => answer.Expect(204)
        );
        (await caller.GetAsync($"/v1/runs/{id}")).Expect(404);
        Assert.Empty((await caller.GetAsync("/v1/runs")).Json.Get("data").Items());
    }

    [Fact]
    public async Task An_idempotency_key_names_one_run_of_one_caller()
    {
        var (mine, theirs) = (
            (await Admin.NewKeyAsync()).With("Idempotency-Key", "a/b#1"),
            (await Admin.NewKeyAsync()).With("Idempotency-Key", "a/b#1")
        );
        var ids = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => mine.SubmitAsync("{'query': 'hello', 'top_k': 1}")));
        await mine.FinishedAsync(Assert.Single(ids.Distinct()));

        var again = await mine.PostAsync("/v1/runs", "{ 'top_k': 1,  'query': 'hello' }");
        Assert.Equal((ids[0], "completed", "a"), (again["id"], again["status"], Fake.Called));
        (await mine.PostAsync("/v1/runs", "{'query': 'other'}")).Expect(409, "idempotency_conflict");
        Assert.NotEqual(ids[0], (await theirs.RunAsync(Hello))["id"]);
    }

    [Fact]
    public async Task A_request_that_cannot_be_answered_now_is_handed_off_with_its_attempts()
    {
        await ConfigureAsync("'retry': {'max_retries': 0}");
        var patient = Admin.With("Prefer", "respond-async");
        (await patient.RouteAsync()).Expect(200);
        (await patient.RouteAsync("'model': 'nope'")).Expect(404);

        Fake.Fail("*", FaultKind.Overloaded, times: 2);
        var run = await Admin.FinishedAsync((await patient.RouteAsync()).Expect(202)["id"]);
        Assert.Equal("a:transient b:transient a:success", run.Attempts);

        var gate = Fake.Hold("a");
        var slow = (await Admin.With("Prefer", "respond-async, wait=1").RouteAsync()).Expect(202);
        gate.SetResult();
        Assert.Equal("a:deadline a:success", (await Admin.FinishedAsync(slow["id"])).Attempts);
    }

    [Fact]
    public async Task Prompts_and_answers_stay_out_of_orchestration_state()
    {
        var (prompt, answer) = (
            string.Concat(Enumerable.Repeat("confidential ", 80_000)),
            string.Concat(Enumerable.Repeat("classified-answer ", 20_000))
        );
        Fake.Say("a", answer);
        var run = await Admin.RunAsync(new { query = prompt });
        var engine = Service<DurableEngine>().Service;
        var state = await engine.GetOrchestrationHistoryAsync(run["id"], null);

        Assert.Equal((prompt, answer), (Fake.Calls[0].Prompt, run["result.answer"]));
        Assert.Contains(nameof(RunActivities.Attempt), state);
        Assert.All(["confidential", "classified-answer", Fake.Key, Admin.Key!], secret => Assert.DoesNotContain(secret, state));
        Assert.Contains("a: success", (await engine.GetOrchestrationStateAsync(run["id"], null)).Status);
    }

    [Fact]
    public async Task A_revoked_key_ends_its_run()
    {
        await ConfigureAsync("'retry': {'max_retries': 0}");
        var (caller, revoked) = (await Admin.NewKeyAsync(), new TaskCompletionSource());
        Fake.Script(
            "a",
            async call =>
            {
                await revoked.Task;
                await call.FailAsync(500, "server_error", "Down.");
            }
        );
        var id = await caller.SubmitAsync(Hello);
        await Eventually.TrueAsync(() => Fake.Count("a") == 1);
        await Admin.SendAsync("DELETE", $"/v1/admin/keys/{(await caller.GetAsync("/v1/me"))["id"]}");
        revoked.SetResult();

        Assert.Equal(("invalid_api_key", "a"), ((await Admin.FinishedAsync(id))["error.code"], Fake.Called));
    }
}

public class PurgeTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Fact]
    public async Task The_timer_removes_runs_blobs_and_rows_after_their_retention()
    {
        var large = string.Concat(Enumerable.Repeat("word ", 20_000));
        Fake.Say("a", large);
        var id = (await Admin.RunAsync(new { query = large, cache = new { mode = "cache_first" } }))["id"];
        var purge = Service<FunctionBinder>()
            .Bind(Functions.FunctionCatalog.All.Single(function => function.Name == nameof(PurgeFunctions.Purge)));
        async Task<(int Status, int Blobs, int Rows)> PurgeAsync()
        {
            await purge(new Microsoft.Azure.Functions.Worker.TimerInfo(), default);
            var rows = new Azure.Data.Tables.TableClient(InProcess.Storage, "RouterCache").Query<Azure.Data.Tables.TableEntity>().Count();
            return (
                (await Admin.GetAsync($"/v1/runs/{id}")).Status,
                new Azure.Storage.Blobs.BlobContainerClient(InProcess.Storage, "router-payloads").GetBlobs().Count(),
                rows
            );
        }

        Assert.Equal((200, 3, 1), await PurgeAsync());
        Clock.Advance(TimeSpan.FromDays(8));
        Assert.Equal((404, 0, 0), await PurgeAsync());
        Assert.Null(await Service<EngineClient>().GetInstanceAsync(id));
    }
}
