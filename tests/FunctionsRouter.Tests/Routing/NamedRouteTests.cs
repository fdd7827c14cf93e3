using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Routing;

public class NamedRouteTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Config = """
        'providers': {'away': {'kind': 'openai', 'base_url': 'URL/v1'}, 'home': {'kind': 'openai', 'base_url': 'URL/v1', 'local': true}},
        'retry': {'max_retries': 0},
        'models': [{'id': 'top', 'priority': 9}, {'id': 'small', 'provider': 'home', 'fallback': 'top'}, {'id': 'large'}, {'id': 'claude-own'}, {'id': 'vectors', 'kind': 'embedding'}],
        'routes': {
          'support': {'models': ['large', 'small'], 'options': {'local_only': true}, 'parameters': {'temperature': 0.1, 'max_completion_tokens': 50}},
          'claude-*': {'models': ['large', 'small']}, 'claude-haiku-*': {'models': ['small']}, 'claude-exact': {'models': ['top']},
          'extract': {'parameters': {'response_format': 'json'}}, 'embed': {'models': ['vectors']}
        }
        """;

    [Theory]
    [InlineData("claude-sonnet-5", "large small")]
    [InlineData("CLAUDE-haiku-4", "small")]
    [InlineData("claude-exact", "top")]
    [InlineData("claude-own", "claude-own")]
    [InlineData("support", "small")]
    public async Task A_name_finds_its_models_and_no_others(string name, string plan)
    {
        await ConfigureAsync(Config);
        Fake.Fail("*", FaultKind.ServerError);

        Assert.Equal(plan.Split(' '), (await Admin.ExplainAsync("hello", $"'model': '{name}'")).Json.Get("plan").Each("model"));
        (await Admin.ChatAsync($"'model': '{name}'")).Expect(502);
        Assert.Equal(plan, Fake.Called);
    }

    [Theory]
    [InlineData("/v1/route", "'model': 'support', 'query': 'hi', 'local_only': false", "")]
    [InlineData("/v1/route", "'model': 'support', 'query': 'hi'", "respond-async, wait=0")]
    [InlineData("/v1/chat/completions", "'model': 'support', 'messages': [{'role': 'user', 'content': 'hi'}], 'stream': true", "")]
    [InlineData("/v1/runs", "'model': 'support', 'query': 'hi'", "")]
    [InlineData("/v1/runs", "'kind': 'agent', 'model': 'support', 'query': 'hi'", "")]
    [InlineData("/v1/runs", "'kind': 'batch', 'model': 'support', 'items': [{'query': 'hi', 'local_only': false}]", "")]
    [InlineData("/v1/runs", "'kind': 'batch', 'items': [{'model': 'support', 'query': 'hi'}]", "")]
    public async Task A_routes_guards_and_defaults_hold_on_every_path(string path, string body, string prefer)
    {
        await ConfigureAsync(Config);
        var answer = await Admin.With("Prefer", prefer).PostAsync(path, $"{{{body}, 'max_tokens': 7}}");
        _ = answer.Status == 202 ? await Admin.FinishedAsync(answer["id"]) : answer;

        var sent = Assert.Single(Fake.Calls).Body;
        Assert.Equal(
            "small 0.1 7 ",
            $"{sent.Get("model")} {sent.Get("temperature")} {sent.Get("max_tokens")} {sent.Get("max_completion_tokens")}"
        );
    }

    [Fact]
    public async Task A_routes_format_is_enforced_and_a_route_may_embed()
    {
        await ConfigureAsync(Config);
        Fake.Say("top", "```json\n{\"a\": 1}\n```");
        Assert.Equal("1", (await Admin.RouteAsync("'model': 'extract'"))["answer.a"]);
        Assert.Equal("vectors", (await Admin.PostAsync("/v1/embeddings", "{'model': 'embed', 'input': 'hi'}"))["model"]);
    }

    [Fact]
    public async Task A_route_grants_a_key_no_model()
    {
        await ConfigureAsync(Config);
        var caller = await Admin.NewKeyAsync("{'models': ['small']}");

        Assert.Equal("small", (await caller.RouteAsync("'model': 'claude-sonnet-5'"))["model_used"]);
        (await caller.RouteAsync("'model': 'claude-exact'")).Expect(403, "model_not_allowed");
        Assert.Equal("claude-sonnet-5", (await caller.GetAsync("/v1/models/claude-sonnet-5")).Expect(200)["id"]);
        (await caller.GetAsync("/v1/models/claude-exact")).Expect(404);
        Assert.Equal(["auto", "small", "support", "extract"], (await caller.GetAsync("/v1/models")).Json.Get("data").Each("id"));
    }

    [Fact]
    public async Task A_changed_route_is_not_answered_from_the_old_ones_cache()
    {
        foreach (var model in new[] { "a", "b" })
        {
            await ConfigureAsync($"'routes': {{'faq': {{'models': ['{model}'], 'options': {{'cache': {{'mode': 'cache_first'}}}}}}}}");
            await Admin.RouteAsync("'model': 'faq'");
            await Admin.RouteAsync("'model': 'faq'");
        }

        Assert.Equal("a b", Fake.Called);
    }

    [Theory]
    [InlineData("'auto': {}", "routes.auto")]
    [InlineData("'r': {'models': ['c']}", "routes.r.models[0]")]
    [InlineData("'r': {'models': []}", "routes.r.models")]
    [InlineData("'r': {'options': {'local_onyl': true}}", "routes.r.options.local_onyl")]
    [InlineData("'r': {'parameters': {'local_only': true}}", "routes.r.parameters.local_only")]
    [InlineData("'r': {'options': {'evaluator': {'tool': 'none'}}}", "routes.r.options.evaluator.tool")]
    public async Task A_faulty_route_is_named(string route, string path) =>
        Assert.Equal(
            path,
            (await Admin.SendAsync("PUT", "/v1/admin/config", Fake.Config($"'routes': {{{route}}}"))).Expect(400)["error.param"]
        );
}
