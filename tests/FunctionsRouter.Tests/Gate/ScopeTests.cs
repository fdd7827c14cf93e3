using System.Text;
using FunctionsRouter.Core.Documents;

namespace FunctionsRouter.Tests.Gate;

public class ScopeTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string SmallWindow = "'models': [{'id': 'a', 'input_price': 1, 'output_price': 1, 'context_window': 2000}]";
    private static readonly string Long = string.Join(' ', Enumerable.Range(0, 6000).Select(i => $"word{i}."));

    [Theory]
    [InlineData("/v1/route", 0.3, 0, "no_model_fits")] // Under the cost of reading the text once, which is known beforehand.
    [InlineData("/v1/route", 0.9, 0.9, "no_model_fits")]
    [InlineData("/v1/route", 1.1, 1, "")]
    [InlineData("/v1/runs", 0.9, 0.9, "no_model_fits")]
    [InlineData("/v1/runs", 1.1, 1, "")]
    public async Task Max_cost_usd_bounds_all_the_calls_of_a_reduction(string route, decimal shareAllowed, decimal mostSpent, string code)
    {
        await ConfigureAsync(SmallWindow);
        const string Options = "'on_overflow': 'mapreduce', 'max_tokens': 50";
        var whole = (await Admin.RouteAsync(Options, Long)).Json.Get("cost_usd").GetDecimal();
        var caller = await Admin.NewKeyAsync("{'budget': {'usd': 10}}");

        var answer = await caller.PostAsync(route, $"{{'query': '{Long}', {Options}, 'max_cost_usd': {shareAllowed * whole}}}");
        answer = answer.Status == 202 ? await caller.FinishedAsync(answer["id"]) : answer;
        Assert.Equal(code, answer["error.code"]);
        Assert.InRange((await caller.GetAsync("/v1/me")).Json.Get("spent_usd").GetDecimal(), mostSpent * whole / 2, mostSpent * whole);
    }

    [Fact]
    public async Task Max_cost_usd_covers_asking_again()
    {
        await ConfigureAsync("'models': [{'id': 'a', 'input_price': 0, 'output_price': 1000}]");
        Fake.Say("a", "one two three four five six seven eight");
        var answer = await Admin.RouteAsync("'response_format': 'json', 'max_tokens': 10, 'max_reasks': 9, 'max_cost_usd': 0.02");
        Assert.Equal("a:invalid_output a:invalid_output a:over_max_cost", answer.Attempts);
    }

    [Theory]
    [InlineData("models", "['b']")]
    [InlineData("fallbacks", "[{'model': 'b'}]")]
    [InlineData("Model", "'b'")]
    public async Task No_field_picks_a_model_that_the_key_lacks(string field, string value)
    {
        var caller = await Admin.NewKeyAsync("{'models': ['a']}");
        Assert.StartsWith($"'{field}' was left out", (await caller.RouteAsync($"'{field}': {value}"))["attempts.0.adjustments.0"]);
        Assert.StartsWith($"'{field}' was left out", (await caller.ExplainAsync("hello", $"'{field}': {value}"))["plan.0.adjustments.0"]);
        await Admin.RouteAsync($"'{field}': {value}");
        Assert.Equal([false, true], Fake.Calls.Select(call => call.Body.Get(field).Exists()));
    }

    [Fact]
    public async Task A_hosted_tool_cannot_name_a_model_that_the_key_lacks()
    {
        var caller = await Admin.NewKeyAsync("{'models': ['a']}");
        (await caller.RouteAsync("'tools': [{'type': 'advisor', 'model': 'b'}]")).Expect(403, "model_not_allowed");
        Assert.Empty(Fake.Calls);
    }

    [Fact]
    public async Task The_time_limit_covers_the_queue()
    {
        var caller = await Admin.NewKeyAsync("{'limits': {'concurrency': 1, 'queue_ms': 120000}}");
        var gate = Fake.Hold("a");
        var first = caller.RouteAsync();
        await Eventually.TrueAsync(() => Fake.Count("a") == 1);

        (await caller.RouteAsync("'timeout_ms': 200")).Expect(429);
        Assert.False(first.IsCompleted);
        gate.SetResult();
        (await first).Expect(200);
    }

    [Fact]
    public async Task Every_route_that_calls_or_stores_counts()
    {
        var caller = await Admin.NewKeyAsync("{'limits': {'requests_per_minute': 4}}");
        var id = (await caller.RouteAsync())["request_id"];
        async Task<int[]> AskAsync() =>
            [
                (await caller.ExplainAsync("hello")).Status,
                (await caller.PostAsync("/v1/documents", "text")).Status,
                (await caller.PostAsync("/v1/feedback", new { request_id = id, score = 1 })).Status,
            ];

        var (within, over) = (await AskAsync(), await AskAsync());
        Assert.Equal([200, 201, 200, 429, 429, 429], within.Concat(over));
    }

    [Fact]
    public async Task A_renewal_keeps_its_requests_place()
    {
        const string Cached = "'cache': {'mode': 'stale_while_revalidate', 'ttl_seconds': 1}";
        var caller = await Admin.NewKeyAsync("{'limits': {'concurrency': 1}}");
        await caller.RouteAsync(Cached);
        Clock.Advance(TimeSpan.FromSeconds(2));
        var gate = Fake.Hold("a", "renewed");

        Assert.Equal("stale", (await caller.RouteAsync(Cached)).Header("x-router-cache"));
        (await caller.RouteAsync(query: "another")).Expect(429);
        gate.SetResult();
        await Eventually.GetAsync(() => caller.RouteAsync(Cached), answer => answer["answer"] == "renewed");
    }

    [Fact]
    public async Task Reading_documents_stops_at_the_limit()
    {
        var file = Encoding.ASCII.GetBytes(new string('x', 10 << 20));
        var bundle = new DocumentBundle(CancellationToken.None);
        var reads = 0;
        for (var i = 0; i < 60; i++)
        {
            await bundle.AddStoredAsync("name", i < 30 ? "same" : $"other{i}", async () => ++reads > 0 ? file : ListedFile.Gone);
        }

        Assert.Equal((2, 1, 59), (reads, bundle.Read.Count, bundle.Skipped.Count));
    }

    [Fact]
    public async Task A_long_valid_answer_takes_one_call()
    {
        Fake.Say("a", RouterJson.Serialize(Enumerable.Range(0, 60_000).Select(i => new { code = $"c{i}" })));
        const string Schema =
            "{'type': 'array', 'items': {'$ref': '#/$defs/row'}, '$defs': {'row': {'properties': {'code': {'pattern': '^c[0-9]+$'}}}}}";
        Assert.Equal("a:success", (await Admin.RouteAsync($"'response_format': {Schema}")).Attempts);
    }

    [Fact]
    public async Task A_schema_that_cannot_be_checked_is_not_paid_for_again()
    {
        Fake.Say("a", $"[\"{new string('a', 50)}!\"]");
        Assert.Equal(
            "a:uncheckable",
            (await Admin.RouteAsync("'response_format': {'items': {'pattern': '^(a+)+$'}}")).Expect(502, "invalid_model_output").Attempts
        );
    }
}
