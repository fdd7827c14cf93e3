using FunctionsRouter.Core.Catalog;

namespace FunctionsRouter.Tests.Catalog;

public class CatalogImportTests(RouterFixture fixture) : RouterTest(fixture)
{
    public const string LiteLlm = """
        {'sample_spec': {'litellm_provider': 'one of many', 'input_cost_per_token': 0, 'max_input_tokens': 'a number'},
         'gpt-5.4-mini': {'litellm_provider': 'openai', 'mode': 'chat', 'input_cost_per_token': 1.5e-06, 'output_cost_per_token': 9e-06, 'max_input_tokens': 272000},
         'novel': {'litellm_provider': 'gemini', 'mode': 'chat', 'input_cost_per_token': 9e-06, 'output_cost_per_token': 9e-06},
         'gemini/Novel': {'litellm_provider': 'gemini', 'mode': 'chat', 'input_cost_per_token': 1e-07, 'output_cost_per_token': 4.0000000000000003e-07,
            'cache_read_input_token_cost': 1e-08, 'cache_creation_input_token_cost': 0, 'input_cost_per_token_above_200k_tokens': 2e-07,
            'input_cost_per_token_priority': 3e-07, 'output_cost_per_token_priority': 8e-07, 'input_cost_per_token_flex': 5e-08,
            'max_input_tokens': 500000, 'max_output_tokens': 8000, 'supports_vision': false, 'supports_reasoning': true, 'deprecation_date': '2031-02-03'},
         'azure/eu/gpt-4.1': {'litellm_provider': 'azure', 'mode': 'chat', 'input_cost_per_token': 1e-05, 'output_cost_per_token': 1e-05},
         'openrouter/any': {'litellm_provider': 'openrouter', 'mode': 'chat', 'input_cost_per_token': 0, 'output_cost_per_token': 0},
         'voice': {'litellm_provider': 'openai', 'mode': 'audio_speech', 'input_cost_per_token': 1e-05},
         'host/vectors': {'litellm_provider': 'host', 'mode': 'embedding', 'input_cost_per_token': 2e-08}}
        """;

    private const string Route = "/v1/admin/catalog";
    private const string Good = "{'vendor': 'openai', 'model': 'gpt-4.1', 'prices': {'input': 4, 'output': 16}}";

    [Fact]
    public async Task An_import_shows_its_changes_and_sets_the_next_price_unless_it_is_a_dry_run()
    {
        await StartAsync("gpt-4.1");
        var dry = (await Admin.PostAsync($"{Route}?dry_run", $"{{'models': [{Good}]}}")).Expect(200);
        (await Admin.PostAsync($"{Route}?dryrun=true", $"{{'models': [{Good}]}}")).Expect(400);
        Assert.Equal(("True", 0.006m), (dry["dry_run"], await CostAsync()));

        var real = (await Admin.PostAsync(Route, $"{{'models': [{Good}]}}")).Expect(200);
        Assert.Equal((dry["changes"], "1", 0.012m), (real["changes"], real["changed"], await CostAsync()));
        Expect.Json("{'field': 'prices.input', 'from': 2, 'to': 4}", real.Json.At("changes.0.fields.0"));
        Assert.Equal("1", (await Admin.PostAsync(Route, $"{{'models': [{Good}]}}"))["unchanged"]);

        (await Admin.SendAsync("DELETE", Route)).Expect(204);
        Assert.Equal(0.006m, await CostAsync());
    }

    [Fact]
    public async Task LiteLLMs_file_is_translated_and_what_it_does_not_know_stays()
    {
        await StartAsync("gpt-5.4-mini");
        await Admin.PostAsync(Route, "{'models': [{'vendor': 'openai', 'model': 'gpt-5.4-mini', 'rules': {'max_temperature': 1.5}}]}");
        var report = (await Admin.PostAsync(Route, LiteLlm)).Expect(200);
        Assert.Equal(("litellm", "1", "2", "5"), (report["format"], report["changed"], report["added"], report["skipped"]));
        Assert.Equal(0.006m, await CostAsync());

        var known = await EntryAsync("gpt-5.4-mini");
        Assert.Equal(
            ["0.15", "3", "400000", "272000", "True", "1.5"],
            new[]
            {
                "prices.cache_read",
                "tiers.priority.input",
                "context_window",
                "max_input_tokens",
                "reasons",
                "rules.max_temperature",
            }.Select(path => $"{known.At(path)}")
        );
        Expect.Json(
            $$$$"""
            {'vendor': 'gemini', 'model': 'novel', 'kind': 'chat', 'prices': {'input': 0.1, 'output': 0.4, 'cache_read': 0.01},
             'long_context': {'above_input_tokens': 200000, 'prices': {'input': 0.2, 'output': 0.4}}, 'tiers': {'priority': {'input': 0.3, 'output': 0.8}},
             'context_window': 500000, 'max_output_tokens': 8000, 'lacks': ['vision'], 'reasons': true, 'rules': {},
             'retires_on': '2031-02-03', 'as_of': '{{{{Clock.GetUtcNow():yyyy-MM-dd}}}}'}
            """,
            await EntryAsync("novel")
        );
        Assert.Equal("embedding", (await EntryAsync("host/vectors")).Get("kind").Text());
    }

    [Fact]
    public async Task An_announced_price_moves_the_tiers_on_its_day_and_null_withdraws_it()
    {
        await StartAsync("gpt-4.1");
        var tomorrow = $"{Clock.GetUtcNow().AddDays(1):yyyy-MM-dd}";
        var announce =
            $"{{'models': [{{'vendor': 'openai', 'model': 'gpt-4.1', 'price_change': {{'from': '{tomorrow}', 'prices': {{'input': 20, 'output': 80}}}}}}]}}";
        await Admin.PostAsync(Route, announce);
        await Admin.PostAsync(Route, "{'models': [{'vendor': 'openai', 'model': 'gpt-4.1', 'price_change': null}]}");
        Assert.False((await EntryAsync("gpt-4.1")).Get("price_change").Exists());

        await Admin.PostAsync(Route, announce);
        Assert.Equal(0.006m, await CostAsync());
        Clock.Advance(TimeSpan.FromDays(1));
        await Eventually.GetAsync(CostAsync, cost => cost == 0.06m);

        // The change is now the price, which the next import replaces.
        var report = await Admin.PostAsync(Route, $"{{'models': [{Good}]}}");
        Assert.Contains("{\"field\":\"tiers.priority.input\",\"from\":35,\"to\":7}", report.Text);
        Assert.Equal(0.012m, await CostAsync());
    }

    [Fact]
    public async Task An_export_imports_without_a_change()
    {
        await StartAsync("gpt-4.1");
        var report = (await Admin.PostAsync(Route, (await Admin.GetAsync(Route)).Json)).Expect(200);
        Assert.Equal(("[]", $"{ModelCatalog.BuiltIn.Models.Count}"), (report["changes"], report["unchanged"]));
    }

    [Theory]
    [InlineData($"{{'models': [{Good}", "line 1")]
    [InlineData("{'providers': {}}", "neither a catalog")]
    [InlineData("{'models': []}", "no chat or embedding model")]
    [InlineData($"{{'models': [{Good}, {Good}]}}", "models[1] names the same")]
    [InlineData($"{{'as_of': '01/02/2026', 'models': [{Good}]}}", "as_of must be a date")]
    [InlineData($"{{'models': [{Good}, {{'model': 'x'}}]}}", "models[1].vendor is required")]
    [InlineData($"{{'models': [{Good}, {{'vendor': 'v', 'model': 'x', 'prises': {{}}}}]}}", "Did you mean 'prices'?")]
    [InlineData(
        $"{{'models': [{Good}, {{'vendor': 'v', 'model': 'x', 'prices': {{'input': 1}}}}]}}",
        "models[1].prices.output is required"
    )]
    [InlineData(
        $"{{'models': [{Good}, {{'vendor': 'v', 'model': 'x', 'prices': {{'input': -1, 'output': 1}}}}]}}",
        "models[1].prices.input"
    )]
    [InlineData($"{{'models': [{Good}, {{'vendor': 'v', 'model': 'x', 'context_window': 0}}]}}", "models[1].context_window")]
    [InlineData(
        "{'gpt-4.1': {'litellm_provider': 'openai', 'input_cost_per_token': 1e-06, 'output_cost_per_token': 1e-06}, 'x': {'litellm_provider': 'openai', 'input_cost_per_token': 3}}",
        "x.input_cost_per_token must be US dollars for one token"
    )]
    [InlineData(
        "{'x': {'litellm_provider': 'openai.', 'input_cost_per_token': 1e-06, 'output_cost_per_token': 1e-06}}",
        "x.litellm_provider must name a vendor"
    )]
    public async Task A_bad_file_names_its_fault_and_changes_nothing(string file, string cause)
    {
        var before = (await Admin.GetAsync(Route)).Expect(200).Text;
        Assert.Contains(cause, (await Admin.PostAsync(Route, file)).Expect(400)["error.message"]);
        Assert.Equal(before, (await Admin.GetAsync(Route)).Text);
    }

    private async Task StartAsync(string model)
    {
        (await Admin.SendAsync("DELETE", Route)).Expect(204);
        await ConfigureAsync($"'models': [{{'id': '{model}'}}]");
        Fake.Script(
            "*",
            call =>
                call.SendAsync(
                    TestJson.Quoted(
                        "{'choices': [{'message': {'content': 'x'}, 'finish_reason': 'stop'}], 'usage': {'prompt_tokens': 1000, 'completion_tokens': 500}}"
                    )
                )
        );
    }

    private async Task<decimal> CostAsync() => (await Admin.RouteAsync()).Expect(200).Json.Get("cost_usd").GetDecimal();

    private async Task<JsonElement> EntryAsync(string model) =>
        (await Admin.GetAsync(Route)).Json.Get("models").Items().First(entry => entry.Get("model").Is(model));
}
