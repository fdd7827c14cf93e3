using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Privacy;

public class PrivacyActionTests(RouterFixture fixture) : PrivacyTest(fixture)
{
    [Theory]
    [InlineData("off", "off", "far")]
    [InlineData("mask", "off", "far masked")]
    [InlineData("off", "mask", "far masked")]
    [InlineData("mask", "local_only", "near")]
    [InlineData("local_only", "mask", "near")]
    [InlineData("refuse", "local_only", "")]
    public async Task The_stricter_of_the_configuration_and_the_key_holds_for_a_token_too(string configured, string ofKey, string expected)
    {
        await ConfigureAsync($"{FarAndNear}, 'privacy': {{'action': '{configured}'}}");
        var key = await Admin.NewKeyAsync($"{{'privacy': {{'action': '{ofKey}'}}}}");
        var token = key with { Key = (await key.PostAsync("/v1/tokens", "{}"))["token"] };

        await token.RouteAsync("'local_only': false", Email);

        Assert.Equal(expected, Fake.Called + (Sent.Contains("[EMAIL_") ? " masked" : ""));
        Assert.Equal(ofKey, (await Admin.GetAsync("/v1/admin/keys"))["data.0.privacy.action"]);
        Assert.Equal("far", (await token.RouteAsync())["model_used"]);
    }

    [Fact]
    public async Task An_edit_of_a_key_sets_its_action()
    {
        var key = await Admin.NewKeyAsync();
        (
            await Admin.SendAsync("PATCH", $"/v1/admin/keys/{(await key.GetAsync("/v1/me"))["id"]}", "{'privacy': {'action': 'refuse'}}")
        ).Expect(200);

        Assert.Equal("refuse", (await key.GetAsync("/v1/me"))["privacy.action"]);
        (await key.RouteAsync(query: Email)).Expect(400, "privacy_refused");
    }

    [Fact]
    public async Task A_refusal_names_the_kinds_and_not_the_values()
    {
        await ConfigureAsync("'privacy': {'action': 'refuse', 'detect': ['email', 'card']}");

        var answer = (await Admin.RouteAsync(query: $"{Email} {Card}, +1 415 555 0132")).Expect(400, "privacy_refused");

        Assert.Contains("(1 email, 1 card)", answer["error.message"]);
        Assert.DoesNotMatch("example.org|4111 ", answer.Text);
        (await Admin.PostAsync("/v1/embeddings", "{'input': [1, 2]}")).Expect(400);
    }

    [Fact]
    public async Task Without_a_local_model_the_error_says_why()
    {
        await ConfigureAsync("'privacy': {'action': 'local_only'}");

        Assert.Contains(
            "privacy keeps this request local: it holds 1 email",
            (await Admin.RouteAsync(query: Email)).Expect(400, "no_model_fits")["error.message"]
        );
        Assert.Empty(Fake.Calls);
    }

    [Fact]
    public async Task Explain_tells_what_would_be_masked()
    {
        await ConfigureAsync(Mask);
        Assert.Contains("masked 1 email", (await Admin.ExplainAsync(Email)).Text);
    }

    [Theory]
    [InlineData("(a", "not a regular expression")]
    [InlineData("a(?=b)", "linear time")]
    [InlineData("a*", "empty text")]
    public async Task A_bad_pattern_is_a_fault_of_the_configuration(string pattern, string problem)
    {
        var answer = await Admin.SendAsync("PUT", "/v1/admin/config", Fake.Config($"'privacy': {{'patterns': {{'own': '{pattern}'}}}}"));

        Assert.Equal("privacy.patterns.own", answer.Expect(400, "invalid_configuration")["error.param"]);
        Assert.Contains(problem, answer["error.message"]);
    }

    [Fact]
    public async Task Neither_an_error_nor_the_request_log_holds_a_value()
    {
        await ConfigureAsync($"{FarAndNear}, 'privacy': {{'action': 'local_only'}}, 'accounting': {{'store_prompts': true}}");
        Fake.Script("near", call => call.FailAsync(400, "invalid_request_error", $"Bad: {call.Prompt}"));

        var answer = await Admin.RouteAsync($"'user': '{Email}'", $"Pay with {Card}");
        var log = await Eventually.GetAsync(
            () => Admin.GetAsync("/v1/admin/requests"),
            log => log.Text.Contains(answer["error.request_id"])
        );

        Assert.Contains("Bad: Pay with [CARD]", answer["error.message"]);
        Assert.DoesNotMatch(
            "example.org|4111 ",
            answer.Text + log.Json.Get("data").Items().Single(entry => entry.Get("request_id").Is(answer["error.request_id"]))
        );
    }

    [Theory]
    [InlineData("mask", "far far")]
    [InlineData("local_only", "far near")]
    [InlineData("refuse", "far")]
    public async Task What_a_tool_returns_is_held_to_the_action(string action, string called)
    {
        await ConfigureAsync(
            $"{FarAndNear}, 'privacy': {{'action': '{action}'}}, 'tools': {{'look': {{'kind': 'http', 'url': 'URL/v1/chat/completions'}}}}"
        );
        Fake.Script("tool", call => call.SendAsync(new { owner = Email }));
        Fake.Script(
            Behaviour.AnyModel,
            call =>
                call.Prompt.Contains("owner")
                    ? call.AnswerAsync(call.Model == "near" ? Email : PlaceholderIn(call))
                    : call.SendAsync(
                        TestJson.Quoted(
                            """{'choices': [{'finish_reason': 'tool_calls', 'message': {'tool_calls': [{'id': 'c', 'function': {'name': 'look', 'arguments': '{\"model\": \"tool\"}'}}]}}]}"""
                        )
                    )
        );

        var run = await Admin.RunAsync("{'kind': 'agent', 'query': 'Whose is it?'}");

        Assert.Equal(called, Fake.Called.Replace(" tool", ""));
        Assert.Equal(action == "refuse" ? "privacy_refused" : Email, run["result.answer"] + run["error.code"]);
        Assert.DoesNotContain(Fake.Calls, call => call.Model == "far" && call.Prompt.Contains(Email));
    }

    [Theory]
    [InlineData("route", "'evaluator': {'tool': 'check'}")]
    [InlineData("runs", "'kind': 'agent', 'agent': {'evaluator': {'tool': 'check'}}")]
    public async Task A_tool_that_judges_is_sent_no_value(string route, string options)
    {
        await ConfigureAsync($"{Mask}, 'tools': {{'check': {{'kind': 'http', 'url': 'URL/v1/chat/completions'}}}}");
        Fake.Script(
            Behaviour.AnyModel,
            call => call.Body.Get("task").Exists() ? call.SendAsync(new { pass = true }) : call.AnswerAsync(PlaceholderIn(call))
        );
        var body = $"{{'query': '{Email}', {options}}}";

        Assert.Equal(
            Email,
            route == "runs" ? (await Admin.RunAsync(body))["result.answer"] : (await Admin.PostAsync("/v1/route", body))["answer"]
        );
        Assert.StartsWith("[EMAIL_", Fake.Calls[^1].Body.Get("answer").Text());
        Assert.DoesNotContain(Email, Sent);
    }

    [Theory]
    [InlineData("mask")]
    [InlineData("local_only")]
    [InlineData("refuse")]
    public async Task A_long_tool_result_is_not_cut_inside_a_value(string action)
    {
        await ConfigureAsync(
            $"'privacy': {{'action': '{action}'}}, 'tools': {{'look': {{'kind': 'http', 'url': 'URL/v1/chat/completions'}}}}"
        );
        Fake.Script("tool", call => call.SendAsync($"{new string('x', 99_983)} {Card} and more"));
        Fake.Script("a", Runs.McpTools.Model(["look {'model': 'tool'}"]));

        Assert.Equal("completed", (await Admin.RunAsync("{'kind': 'agent', 'model': 'a', 'query': 'Whose is it?'}"))["status"]);
        Assert.Contains("xx \n[The rest is left out.]", Fake.Calls[^1].Prompt);
    }

    [Fact]
    public async Task A_shadow_keeps_the_privacy_of_its_key()
    {
        await ConfigureAsync("'routing': {'shadow': {'sample_rate': 1, 'budget': {'usd': 5}, 'evaluator': {'model': 'b'}}}");
        Echo("""{"pass": true, "to": "#"}""");

        (await (await Admin.NewKeyAsync($"{{{Mask}}}")).RouteAsync(query: Email)).Expect(200);
        await Eventually.TrueAsync(() => Fake.Calls.Count == 4);

        Assert.DoesNotContain(Email, Sent);
    }
}
