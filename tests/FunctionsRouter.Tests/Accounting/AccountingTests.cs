using System.Diagnostics.Metrics;
using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Storage;

namespace FunctionsRouter.Tests.Accounting;

public class AccountingTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Fact]
    public async Task Stats_add_up_by_model_key_and_type()
    {
        var (caller, key) = await NewCallerAsync();
        Fake.Script(
            "*",
            call =>
                call.SendAsync(
                    TestJson.Quoted(
                        "{'choices': [{'message': {'content': 'x'}, 'finish_reason': 'stop'}], 'usage': {'prompt_tokens': 1000, 'completion_tokens': 500}}"
                    )
                )
        );
        await caller.RouteAsync("'cache': {}", "Write a haiku");
        await caller.RouteAsync("'cache': {}", "Write a haiku");
        Fake.Fail("a", FaultKind.Quota);
        await caller.RouteAsync();
        await caller.RouteAsync("'model': 'a'");

        var stats = (await Admin.GetAsync($"/v1/admin/stats?key={key}")).Json;
        var total = stats.Get("total").Editable();
        Assert.True(
            total.Remove("latency_ms", out var latency)
                && (double)latency!["p99"]! > 0
                && (double)latency["p99"]! >= (double)latency["p50"]!
        );
        Expect.Json(
            "{'requests': 4, 'errors': 1, 'fallbacks': 1, 'cache_hits': 1, 'calls': 3, 'failed_calls': 1, 'input_tokens': 2000, 'output_tokens': 1000, 'cost_usd': 0.022, 'saving_usd': 0.038}",
            RouterJson.Element(total)
        );
        Assert.Equal(
            [0.02, 2, 4],
            [
                stats.At("by_model.b.cost_usd").Number(),
                stats.At("by_query_type.creative_writing.requests").Number(),
                stats.At($"by_key.{key}.requests").Number(),
            ]
        );
        Assert.Equal(4, stats.Get("by_time").Fields().Sum(period => period.Value.Get("requests").Number()));
    }

    [Fact]
    public async Task Requests_page_newest_first_and_hold_prompts_only_when_switched_on()
    {
        var (caller, key) = await NewCallerAsync();
        var first = await caller.RouteAsync(query: "a private matter");
        await ConfigureAsync("'accounting': {'store_prompts': true}");
        var second = await caller.RouteAsync(query: "for the record");

        var page = await Eventually.GetAsync(
            () => Admin.GetAsync($"/v1/admin/requests?key={key}&limit=1"),
            found => found["data.0.request_id"] == second["request_id"] && found["next_cursor"] != ""
        );
        var next = await Admin.GetAsync($"/v1/admin/requests?key={key}&limit=1&cursor={page["next_cursor"]}");
        Assert.Equal(("for the record", "success"), (page["data.0.prompt"], page["data.0.attempts.0.outcome"]));
        Assert.Equal(first["request_id"], next["data.0.request_id"]);
        Assert.DoesNotContain("private", next.Text);
    }

    [Fact]
    public async Task Warm_requests_and_wrong_keys_do_not_turn_into_storage_calls()
    {
        var (caller, key) = await NewCallerAsync(
            "{'limits': {'requests_per_minute': 1000000, 'tokens_per_minute': 1000000000}, 'budget': {'usd': 1000}}"
        );
        var (calls, meters) = (0L, Service<IMeterFactory>());
        using var listener = new MeterListener
        {
            InstrumentPublished = (instrument, it) =>
                (instrument.Name == StorageCalls.Metric && instrument.Meter.Scope == meters ? it : null)?.EnableMeasurementEvents(
                    instrument
                ),
        };
        listener.SetMeasurementEventCallback<long>((_, count, _, _) => Interlocked.Add(ref calls, count));
        listener.Start();

        var started = DateTime.UtcNow;
        await Parallel.ForAsync(
            0,
            1000,
            new ParallelOptions { MaxDegreeOfParallelism = 4 },
            async (_, _) => (await caller.RouteAsync()).Expect(200)
        );
        await Parallel.ForAsync(
            0,
            300,
            new ParallelOptions { MaxDegreeOfParallelism = 100 },
            async (i, _) => (await (Admin with { Key = $"frk_{i:d12}_{new string('0', 40)}" }).RouteAsync()).Expect(401)
        );

        // Background syncing goes by the clock, at some twenty calls a second.
        Assert.InRange(calls, 1, 100 + 25 * (DateTime.UtcNow - started).TotalSeconds);
        Assert.Equal("1000", (await Admin.GetAsync($"/v1/admin/stats?key={key}"))["total.requests"]);
    }

    private async Task<(Client Caller, string Id)> NewCallerAsync(string spec = "{}") =>
        await Admin.NewKeyAsync(spec) is var caller ? (caller, (await caller.GetAsync("/v1/me"))["id"]) : default;
}
