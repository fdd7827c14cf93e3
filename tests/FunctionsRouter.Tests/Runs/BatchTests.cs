using FunctionsRouter.Cli.Hosting;

namespace FunctionsRouter.Tests.Runs;

public class BatchTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Fact]
    public async Task Each_item_is_routed_alone_and_fails_alone()
    {
        await ConfigureAsync("'models': [{'id': 'a'}, {'id': 'poet', 'specialties': ['creative_writing']}, {'id': 'prude'}]");
        Fake.Fail("prude", Cli.Simulation.FaultKind.ContentPolicy);
        var run = await Admin.RunAsync(
            "{'kind': 'batch', 'seed': 7, 'items': [{'query': 'Write a poem'}, {'query': ''}, {'query': 'x', 'model': 'prude'}, 5, {'query': 'hello', 'seed': 8}]}"
        );
        var items = (await Admin.GetAsync($"/v1/runs/{run["id"]}/results")).Json.Get("data");

        Assert.Equal(("completed", "2", "3"), (run["status"], run["result.completed"], run["progress.failed"]));
        Assert.Equal(["poet", "", "", "", "a"], items.Each("result.model_used"));
        Assert.Equal(["", "invalid_request", "content_policy", "invalid_request", ""], items.Each("error.code"));
        Assert.Equal(["7", "7", "8"], Fake.Calls.Select(call => $"{call.Body.Get("seed")}").Order());
    }

    [Fact]
    public async Task A_long_batch_keeps_its_order_its_concurrency_and_a_short_history()
    {
        var (active, peak) = (0, 0);
        Fake.Script(
            "a",
            async call =>
            {
                peak = Math.Max(peak, Interlocked.Increment(ref active));
                await Eventually.TrueAsync(() => peak >= 5);
                Interlocked.Decrement(ref active);
                await call.AnswerAsync(call.Prompt);
            }
        );
        var run = await Admin.RunAsync(
            new
            {
                kind = "batch",
                concurrency = 5,
                items = Enumerable.Range(0, 210).Select(i => new { query = $"item {i}" }),
            }
        );
        var first = await Admin.GetAsync($"/v1/runs/{run["id"]}/results?limit=200");
        var rest = await Admin.GetAsync($"/v1/runs/{run["id"]}/results?cursor={first["next_cursor"]}");

        Assert.Equal(
            Enumerable.Range(0, 210).Select(i => $"item {i}"),
            [.. first.Json.Get("data").Each("result.answer"), .. rest.Json.Get("data").Each("result.answer")]
        );
        Assert.Equal((5, 210, ""), (peak, Fake.Calls.Count, rest["next_cursor"]));
        Assert.InRange(
            JsonElement.Parse(await Service<DurableEngine>().Service.GetOrchestrationHistoryAsync(run["id"], null)).GetArrayLength(),
            1,
            60
        );
    }

    [Fact]
    public async Task A_batch_cannot_get_round_its_keys_limits()
    {
        await ConfigureAsync("'runs': {'deadline_ms': 20000}");
        var caller = await Admin.NewKeyAsync("{'limits': {'requests_per_minute': 3}}");
        var run = await caller.RunAsync(
            new
            {
                kind = "batch",
                concurrency = 1,
                items = Enumerable.Repeat(new { query = "hello" }, 4),
            }
        );

        Assert.Equal(
            ["", "", "rate_limit_exceeded", "rate_limit_exceeded"],
            (await caller.GetAsync($"/v1/runs/{run["id"]}/results")).Json.Get("data").Each("error.code")
        );
    }

    [Fact]
    public async Task Over_ten_thousand_items_are_refused() =>
        Assert.Contains(
            "10000",
            (await Admin.PostAsync("/v1/runs", new { kind = "batch", items = Enumerable.Repeat(new { query = "x" }, 10_001) })).Expect(400)[
                "error.message"
            ]
        );
}
