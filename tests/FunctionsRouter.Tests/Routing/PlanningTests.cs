namespace FunctionsRouter.Tests.Routing;

public class PlanningTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Coding = "Write a Python function that reverses a list";

    private const string Fleet = """
        'providers': {'cloud': {'kind': 'openai', 'base_url': 'URL/v1'}, 'box': {'kind': 'ollama', 'base_url': 'URL'}},
        'models': [
          {'id': 'best', 'priority': 9, 'input_price': 10, 'output_price': 30, 'latency_ms': 3000, 'capabilities': ['tools', 'vision', 'json_schema']},
          {'id': 'quick', 'priority': 5, 'input_price': 1, 'output_price': 2, 'latency_ms': 100, 'capabilities': ['tools']},
          {'id': 'local', 'provider': 'box', 'priority': 1, 'latency_ms': 900, 'capabilities': []},
          {'id': 'off', 'priority': 99, 'enabled': false}]
        """;

    [Theory]
    [InlineData("", "best quick local")]
    [InlineData("'top_k': 1", "best")]
    [InlineData("'strategy': 'cheapest'", "local quick best")]
    [InlineData("'strategy': 'fastest'", "quick local best")]
    [InlineData("'strategy': 'local_first'", "local best quick")]
    [InlineData("'strategy': 'weighted', 'cost_sensitivity': 0", "best quick local")]
    [InlineData("'strategy': 'weighted', 'cost_sensitivity': 1", "local quick best")]
    [InlineData("'local_only': true", "local")]
    [InlineData("'force_provider': 'cloud'", "best quick")]
    [InlineData("'max_latency_ms': 1000", "quick local")]
    [InlineData("'max_cost_usd': 0.002", "quick local")]
    [InlineData("'model': 'quick'", "quick")]
    [InlineData("'tools': [{'type': 'function', 'function': {'name': 'f'}}]", "best quick")]
    [InlineData("'response_format': {'type': 'object'}", "best")]
    public async Task Constraints_then_the_strategy_decide(string options, string plan)
    {
        await ConfigureAsync(Fleet);
        var explained = (await Admin.ExplainAsync("hello", options)).Expect(200).Json;

        Assert.Equal(plan, string.Join(' ', explained.Get("plan").Each("model")));
        Assert.All(
            explained.Get("plan").Each("reason").Concat(explained.Get("excluded").Each("reason")),
            reason => Assert.EndsWith(".", reason)
        );
        Assert.Empty(Fake.Calls);
    }

    [Fact]
    public async Task The_plan_is_best_match_then_its_chain_then_the_default_then_the_rest()
    {
        await ConfigureAsync(
            """
            'routing': {'default_model': 'default', 'top_k': 6},
            'models': [{'id': 'poet', 'priority': 9, 'specialties': ['creative_writing']}, {'id': 'general', 'priority': 8}, {'id': 'default', 'priority': 0},
              {'id': 'coder2', 'priority': 2, 'specialties': ['coding']}, {'id': 'coder', 'priority': 3, 'specialties': ['coding'], 'fallback': 'spare'},
              {'id': 'spare', 'priority': 1, 'fallback': 'coder'}]
            """
        );
        Assert.Equal(
            ["coder", "spare", "default", "coder2", "general", "poet"],
            (await Admin.ExplainAsync(Coding)).Json.Get("plan").Each("model")
        );
    }

    [Fact]
    public async Task When_nothing_fits_relaxes_cost_and_latency_but_nothing_else()
    {
        await ConfigureAsync(Fleet);
        Assert.Contains("max_latency_ms", (await Admin.RouteAsync("'max_latency_ms': 1")).Expect(400, "no_model_fits")["error.message"]);

        await ConfigureAsync($"{Fleet}, 'routing': {{'when_nothing_fits': 'fastest'}}");
        Assert.Equal("quick", (await Admin.RouteAsync("'max_latency_ms': 1"))["model_used"]);
        (await Admin.RouteAsync("'max_latency_ms': 1, 'local_only': true, 'response_format': {'type': 'object'}")).Expect(
            400,
            "no_model_fits"
        );
    }

    [Fact]
    public async Task An_answer_from_the_fallback_of_an_excluded_model_says_so()
    {
        await ConfigureAsync("'models': [{'id': 'a', 'enabled': false, 'fallback': 'b'}, {'id': 'b'}]");
        var answer = await Admin.RouteAsync("'model': 'a'");

        Assert.Equal(("True", "a was left out. It is disabled."), (answer["used_fallback"], answer["fallback_reason"]));
        Assert.Contains("the fallback of 'a'", (await Admin.SendAsync("DELETE", "/v1/admin/config/models/b")).Expect(400)["error.message"]);
    }

    [Fact]
    public async Task A_specialist_outscores_a_general_model_of_higher_priority()
    {
        await ConfigureAsync("'models': [{'id': 'plain', 'priority': 10}, {'id': 'coder', 'priority': 5, 'specialties': ['coding']}]");
        var plan = (await Admin.ExplainAsync("hello", "'query_type': 'coding'")).Json.Get("plan");
        Assert.Equal(["coder", "plain"], plan.Each("model"));
        Assert.Equal(["0.75", "0.5"], plan.Each("score"));
    }

    [Theory]
    [InlineData("hi", "plain")]
    [InlineData(
        "Design a fault-tolerant distributed job scheduler with exactly-once delivery, prove its safety under partitions, and implement the core in Rust with thorough tests for all edge cases.",
        "strong"
    )]
    public async Task Weighted_keeps_the_strong_model_for_complex_prompts(string prompt, string first)
    {
        await ConfigureAsync(
            "'routing': {'strategy': 'weighted'}, 'models': [{'id': 'plain'}, {'id': 'strong', 'capabilities': ['high_complexity', 'high_performance']}]"
        );
        var plan = (await Admin.ExplainAsync(prompt)).Json.Get("plan");
        Assert.Equal(first, plan.At("0.model").Text());
        Assert.True(plan.At("0.score").Number() > plan.At("1.score").Number());
    }

    [Theory]
    [InlineData("{\"model\": \"b\", \"reasoning\": \"It knows birds.\"}", "b")]
    [InlineData("I cannot say.", "a")]
    public async Task Semantic_asks_the_classifier_model_and_falls_back_on_priority(string verdict, string first)
    {
        await ConfigureAsync(
            "'classification': {'method': 'model', 'model': 'judge'}, 'models': [{'id': 'a', 'priority': 9}, {'id': 'b', 'description': 'Ornithology'}, {'id': 'judge'}]"
        );
        Fake.Say("judge", verdict);

        Assert.Equal(first, (await Admin.ExplainAsync("hello", "'strategy': 'semantic'"))["plan.0.model"]);
        Assert.Contains("b: Ornithology", Fake.Calls.Single().Prompt);
    }

    [Fact]
    public async Task Observed_latency_replaces_the_configured_one()
    {
        await ConfigureAsync("'models': [{'id': 'a', 'latency_ms': 900000}, {'id': 'b', 'latency_ms': 800000}]");
        Assert.Equal("b", (await Admin.ExplainAsync("hello", "'strategy': 'fastest'"))["plan.0.model"]);
        await Admin.RouteAsync("'model': 'a'");
        Assert.Equal("a", (await Admin.ExplainAsync("hello", "'strategy': 'fastest'"))["plan.0.model"]);
    }
}
