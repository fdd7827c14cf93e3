namespace FunctionsRouter.Tests.Documents;

public class RewriteTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Rewrite = "'rewrite_query': {'model': 'b'}";
    private const string Precise = "How many people live in Bergen?";

    [Theory]
    [InlineData("inline")]
    [InlineData("route")]
    [InlineData("agent")]
    public async Task The_model_gets_the_precise_question_and_the_result_shows_both(string kind)
    {
        Fake.Say("b", $"<think>Hm.</think> {Precise}");
        Fake.Script(
            "a",
            call =>
                Fake.Count("a") == 1 ? call.FailAsync(500, "server_error", "Oops.")
                : kind == "agent" ? Runs.McpTools.Model(["think {'thought': 'Hm.'}"])(call)
                : call.AnswerAsync("Many.")
        );
        var body =
            $"'model': 'a', {Rewrite}, 'messages': [{{'role': 'user', 'content': 'I am in Bergen.'}}, {{'role': 'assistant', 'content': 'Nice.'}}, {{'role': 'user', 'content': 'how big'}}]";
        var result =
            kind == "inline"
                ? (await Admin.PostAsync("/v1/route", $"{{{body}}}")).Json
                : (await Admin.RunAsync($"{{'kind': '{kind}', {body}}}")).Json.Get("result");

        Assert.Equal(
            ("how big", Precise, "rewrite"),
            (result.At("rewrite.original").Text(), result.At("rewrite.rewritten").Text(), result.At("attempts.0.purpose").Text())
        );
        Assert.Contains("I am in Bergen.", Assert.Single(Fake.Calls, call => call.Model == "b").Prompt);
        Assert.All(Fake.Calls.Skip(1), call => Assert.Equal(Precise, call.Body.At("messages.2.content").Text()));
    }

    [Theory]
    [InlineData("down", "{}")]
    [InlineData("empty", "{}")]
    [InlineData("cut", "{}")]
    [InlineData("barred", "{'models': ['a']}")]
    public async Task The_original_is_used_when_that_call_fails(string how, string key)
    {
        Fake.Script(
            "b",
            call =>
                how == "down"
                    ? call.FailAsync(500, "server_error", "Oops.")
                    : call.SendAsync(
                        new
                        {
                            choices = new[]
                            {
                                new
                                {
                                    message = new { content = how == "empty" ? " " : "How many" },
                                    finish_reason = how == "cut" ? "length" : "stop",
                                },
                            },
                        }
                    )
        );
        var answer = (await (await Admin.NewKeyAsync(key)).RouteAsync(Rewrite, "how big")).Expect(200);

        Assert.Equal(("how big", "", "how big"), (answer["rewrite.original"], answer["rewrite.rewritten"], Fake.Calls[^1].Prompt));
        Assert.NotEmpty(answer["rewrite.reason"]);
        Assert.Equal(how == "barred", Fake.Count("b") == 0);
    }

    [Theory]
    [InlineData("/v1/route", Rewrite)]
    [InlineData("/v1/runs", Rewrite)]
    [InlineData("/v1/route", "'evaluator': {'model': 'b'}")]
    [InlineData("/v1/runs", "'kind': 'agent', 'agent': {'evaluator': {'model': 'b'}}")]
    public async Task A_side_call_is_spared_a_value_that_only_an_earlier_message_gave_away(string route, string option)
    {
        await ConfigureAsync("'privacy': {'action': 'mask'}");
        Fake.Say("b", """{"pass": true}""");
        string[] texts = ["Hello.", "My phone is 4155550132", .. Enumerable.Repeat("Go on.", 8), "Is 4155550132 on file?"];
        var body = $"{{{option}, 'messages': [{string.Join(',', texts.Select(text => $"{{'role': 'user', 'content': '{text}'}}"))}]}}";
        await (route == "/v1/runs" ? Admin.RunAsync(body) : Admin.PostAsync(route, body));

        Assert.Contains("] on file?", Assert.Single(Fake.Calls, call => call.Model == "b").Prompt);
        Assert.All(Fake.Calls, call => Assert.DoesNotContain("4155550132", call.Prompt));
    }

    [Fact]
    public async Task What_only_Claude_can_take_is_not_rewritten_away()
    {
        await ConfigureAsync("'providers': {'claude': {'kind': 'anthropic', 'base_url': 'URL', 'api_key_env': 'FAKE_API_KEY'}}");
        const string Content =
            "[{'type': 'document', 'source': {'type': 'url', 'url': 'https://example.org/a.pdf'}}, {'type': 'text', 'text': 'sum up'}]";
        var answer = await Admin.PostAsync(
            "/v1/messages",
            $"{{'max_tokens': 50, 'router': {{{Rewrite}}}, 'messages': [{{'role': 'user', 'content': {Content}}}]}}"
        );

        Assert.Equal(("a", "url"), (Fake.Called, Fake.Calls[0].Body.At("messages.0.content.0.source.type").Text()));
        Assert.Contains("document", answer["router.rewrite.reason"]);
    }

    [Fact]
    public async Task Pictures_stay_and_a_cached_answer_needs_no_rewriting()
    {
        Fake.Say("b", Precise);
        const string Body =
            $"{{'router': {{{Rewrite}, 'cache': {{}}}}, 'messages': [{{'role': 'user', 'content': [{{'type': 'image_url', 'image_url': {{'url': 'data:image/png;base64,AAAA'}}}}, {{'type': 'text', 'text': 'how big'}}]}}]}}";
        (await Admin.PostAsync("/v1/chat/completions", Body)).Expect(200);
        var again = await Admin.PostAsync("/v1/chat/completions", Body);

        Assert.Equal(("b a", Precise), (Fake.Called, again["router.rewrite.rewritten"]));
        Assert.Equal(
            $"image_url {Precise}",
            $"{Fake.Calls[1].Body.At("messages.0.content.0.type")} {Fake.Calls[1].Body.At("messages.0.content.1.text")}"
        );
    }

    [Theory]
    [InlineData("/v1/route", "rewrite_query")]
    [InlineData("/v1/route", "recursion")]
    [InlineData("/v1/runs", "rewrite_query")]
    public async Task An_unknown_model_is_refused_before_any_call(string route, string option)
    {
        var answer = await Admin.PostAsync(route, Client.Body($"'{option}': {{'model': 'nobody'}}", "hello"));
        Assert.Equal(($"{option}.model", ""), (answer.Expect(400)["error.param"], Fake.Called));
    }
}
