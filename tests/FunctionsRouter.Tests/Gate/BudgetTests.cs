using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Gate;

public class BudgetTests(RouterFixture fixture) : RouterTest(fixture)
{
    private static readonly string Words = string.Join(' ', Enumerable.Repeat("word", 80_000));

    [Theory]
    [InlineData("'functions': [{'name': 'f', 'description': 'WORDS'}]")]
    [InlineData("'prediction': {'type': 'content', 'content': 'WORDS'}")]
    [InlineData("'system': 'WORDS'")]
    [InlineData("'messages': [{'role': 'user', 'name': 'WORDS', 'content': 'hi'}]")]
    [InlineData("'messages': [{'role': 'user', 'content': [{'type': 'document', 'text_data': 'WORDS'}]}]")]
    [InlineData(
        "'messages': [{'role': 'assistant', 'function_call': {'name': 'f', 'arguments': 'WORDS'}}, {'role': 'user', 'content': 'hi'}]"
    )]
    [InlineData(
        "'messages': [{'role': 'assistant', 'tool_calls': [{'id': 'c', 'type': 'custom', 'custom': {'name': 'f', 'input': 'WORDS'}}]}, {'role': 'user', 'content': 'hi'}]"
    )]
    [InlineData("'n': 100, 'max_tokens': 100")]
    [InlineData("'best_of': 100, 'max_tokens': 100")]
    [InlineData("'generationConfig': {'candidateCount': 100}, 'max_tokens': 100")]
    [InlineData("'best_of': '100', 'max_tokens': 100")]
    [InlineData("'generation_config': {'maxOutputTokens': 100000}, 'max_tokens': 10")]
    [InlineData("'max_new_tokens': 100000, 'max_tokens': 10")]
    [InlineData("'service_tier': 'priority', 'max_tokens': 4000")]
    public async Task No_field_spends_past_a_budget(string fields)
    {
        var caller = await Admin.NewKeyAsync("{'budget': {'usd': 0.01}}");
        (await caller.ChatAsync(fields.Replace("WORDS", Words))).Expect(429, "budget_exceeded");
        Assert.Empty(Fake.Calls);
        (await caller.ChatAsync("'max_tokens': 4000")).Expect(200);
    }

    [Fact]
    public async Task Images_priced_by_the_token_are_reserved_for()
    {
        await ConfigureAsync("'models': [{'id': 'painter', 'kind': 'image', 'input_price': 5, 'output_price': 30}]");
        var caller = await Admin.NewKeyAsync("{'budget': {'usd': 0.01}}");

        (await caller.PostAsync("/v1/images/generations", "{'prompt': 'a cat', 'n': 10}")).Expect(429, "budget_exceeded");
        Assert.Empty(Fake.Calls);
        var small = await caller.PostAsync("/v1/images/generations", "{'prompt': 'a cat', 'quality': 'low', 'size': '1024x1024'}");
        Assert.InRange(small.Expect(200).Json.At("router.cost_usd").GetDecimal(), 0.008m, 0.01m);
    }

    [Theory]
    [InlineData("'timeouts': {'attempt_ms': 300}", "")]
    [InlineData("'enabled': true", "'timeout_ms': 300")]
    public async Task An_abandoned_image_is_paid_for(string model, string options)
    {
        await ConfigureAsync($"'models': [{{'id': 'painter', 'kind': 'image', 'image_price': 0.04, {model}}}]");
        var caller = await Admin.NewKeyAsync("{'budget': {'usd': 0.1}}");
        Fake.Fail("painter", FaultKind.Hang);

        await Eventually.GetAsync(
            () => caller.PostAsync("/v1/images/generations", $"{{'prompt': 'a cat', 'router': {{{options}}}}}"),
            answer => answer["error.code"] == "budget_exceeded"
        );
        Assert.InRange(Fake.Calls.Count, 0, 2);
        Assert.Equal("0.08", (await caller.GetAsync("/v1/me"))["spent_usd"]);
    }

    [Fact]
    public async Task A_call_that_times_out_is_charged_an_estimate()
    {
        await ConfigureAsync(
            "'retry': {'max_retries': 0}, 'models': [{'id': 'a', 'input_price': 1, 'output_price': 2, 'timeouts': {'attempt_ms': 50}}]"
        );
        Fake.Fail("a", FaultKind.Hang);
        async Task<int?> ChargedAsync(string fields) =>
            (await Admin.RouteAsync(fields)).Expect(504).Json.At("error.attempts.0.output_tokens").Count();

        Assert.Equal(
            (100, 4000, 8192),
            (await ChargedAsync("'max_tokens': 100"), await ChargedAsync("'max_tokens': 4000"), await ChargedAsync("'max_tokens': 64000"))
        );
        Assert.InRange((await ChargedAsync("")).GetValueOrDefault(), 500, 4000);
    }

    [Theory]
    [InlineData("'catalog_model': 'gpt-4.1'", "'service_tier': 'priority'", "", "0.0049")]
    [InlineData("'catalog_model': 'gpt-4.1'", "'service_tier': 'priority'", "'service_tier': 'default',", "0.0028")]
    [InlineData("'catalog_model': 'gpt-4.1'", "", "'service_tier': 'priority',", "0.0049")]
    [InlineData("'catalog_model': 'gpt-4.1', 'parameters': {'service_tier': 'priority'}", "", "", "0.0049")]
    [InlineData("'input_price': 1, 'output_price': 1", "'service_tier': 'priority'", "", "0.0022")]
    [InlineData(
        "'input_price': 1, 'output_price': 1, 'rules': {'refused_fields': ['service_tier']}",
        "'service_tier': 'priority'",
        "",
        "0.0011"
    )]
    [InlineData(
        "'input_price': 2, 'output_price': 2, 'tiers': {'flex': {'input': 1, 'output': 1}}",
        "'service_tier': 'flex'",
        "",
        "0.0011"
    )]
    public async Task A_service_tier_has_its_own_price(string model, string asked, string served, string cost) =>
        Assert.Equal(
            decimal.Parse(cost),
            await CostAsync(model, asked, $"{served} 'usage': {{'prompt_tokens': 1000, 'completion_tokens': 100}}")
        );

    [Theory]
    [InlineData("'input_price': 1, 'output_price': 1", ", 'cost': 0.5", "0.0011")]
    [InlineData("'catalog_model': 'gpt-4.1'", ", 'cost': 0.5", "0.5")]
    [InlineData("'catalog_model': 'gpt-4.1'", "", "0.0028")]
    public async Task Cost_is_by_a_configured_price_then_as_reported_then_by_the_catalog(string model, string reported, string cost) =>
        Assert.Equal(
            decimal.Parse(cost),
            await CostAsync(model, "", $"'usage': {{'prompt_tokens': 1000, 'completion_tokens': 100{reported}}}")
        );

    [Theory]
    [InlineData(8192, null, null, 10)]
    [InlineData(8192, null, null, 7000)]
    [InlineData(16000, null, null, 12000)]
    [InlineData(8192, 5000, null, 2000)]
    [InlineData(128000, 6000, null, 2000)]
    [InlineData(128000, null, 3000, 1000)]
    public async Task The_limit_that_a_budget_adds_fits(int window, int? modelPerMinute, int? keyPerMinute, int words)
    {
        await ConfigureAsync(
            $"'models': [{{'id': '{Guid.NewGuid():N}', 'input_price': 1, 'output_price': 2, 'context_window': {window}, 'limits': {{'tokens_per_minute': {modelPerMinute?.ToString() ?? "null"}}}}}]"
        );
        var caller = await Admin.NewKeyAsync(
            $"{{'budget': {{'usd': 50}}, 'limits': {{'tokens_per_minute': {keyPerMinute?.ToString() ?? "null"}}}}}"
        );

        var answer = (await caller.RouteAsync(query: Words[..(5 * words)])).Expect(200);
        var added = Fake.Calls[0].Body.Get("max_tokens").Count();
        Assert.True(
            added is null || added >= 500 && added + words + 10 <= new[] { window, modelPerMinute, keyPerMinute }.Min(),
            $"{added}"
        );
        Assert.Equal(added is not null, answer["attempts.0.adjustments.0"].Contains("max_tokens"));
    }

    [Fact]
    public async Task A_budget_reserves_the_limit_as_it_will_be_sent()
    {
        await ConfigureAsync("'models': [{'id': 'a', 'input_price': 15, 'output_price': 75, 'max_output_tokens': 4096}]");
        var caller = await Admin.NewKeyAsync("{'budget': {'usd': 2}}");
        (await caller.RouteAsync("'max_tokens': 64000")).Expect(200);
        (await caller.RouteAsync("'max_tokens': 64000, 'max_cost_usd': 0.31")).Expect(200);
    }

    [Theory]
    [InlineData("'max_tokens': 1000,", 1000)]
    [InlineData("", 512)]
    public async Task Items_whose_reservations_pass_the_budget_wait_their_turn(string limit, int sent)
    {
        await ConfigureAsync(
            "'models': [{'id': 'a', 'priority': 9, 'input_price': 1, 'output_price': 1000}, {'id': 'b', 'input_price': 1, 'output_price': 1}]"
        );
        Fake.Set(
            new()
            {
                Model = "a",
                DelayMs = 200,
                Text = "ok",
            }
        );
        var caller = await Admin.NewKeyAsync("{'budget': {'usd': 1.5}}");

        var run = await caller.RunAsync(
            $"{{'kind': 'batch', {limit} 'items': [{string.Join(", ", Enumerable.Repeat("{'query': 'hello'}", 8))}]}}"
        );
        Assert.Equal(("8", 8), (run["result.completed"], Fake.Count("a")));
        Assert.All(Fake.Calls, call => Assert.Equal(sent, call.Body.Get("max_tokens").Count()));
    }

    private async Task<decimal> CostAsync(string model, string asked, string answerFields)
    {
        await ConfigureAsync($"'models': [{{'id': 'a', {model}}}]");
        Fake.Script(
            "a",
            call =>
                call.SendAsync(
                    TestJson.Quoted($"{{{answerFields}, 'choices': [{{'message': {{'content': 'x'}}, 'finish_reason': 'stop'}}]}}")
                )
        );
        var caller = await Admin.NewKeyAsync("{'budget': {'usd': 10}}");
        var cost = (await caller.RouteAsync(asked)).Expect(200).Json.Get("cost_usd").GetDecimal();
        Assert.Equal(cost, (await caller.GetAsync("/v1/me")).Json.Get("spent_usd").GetDecimal());
        return cost;
    }
}
