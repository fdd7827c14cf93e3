namespace FunctionsRouter.Tests.Providers;

public class EmptyAnswerTests(RouterFixture fixture) : ScriptedAnswerTest(fixture)
{
    private const string GeminiStop = "{'candidates': [{'finishReason': 'STOP'}], 'usageMetadata': {'promptTokenCount': 1000}}";

    [Theory]
    [InlineData("gemini", GeminiStop)]
    [InlineData(
        "gemini",
        "{'candidates': [{'finishReason': 'STOP', 'content': {'parts': [{'thought': true, 'text': 'Hm.'}]}}], 'usageMetadata': {'promptTokenCount': 1000}}"
    )]
    [InlineData("anthropic", "{'content': [], 'stop_reason': 'end_turn', 'usage': {'input_tokens': 1000}}")]
    [InlineData("cohere", "{'finish_reason': 'COMPLETE', 'usage': {'billed_units': {'input_tokens': 1000}}}")]
    [InlineData(
        "openai",
        "{'choices': [{'finish_reason': 'stop', 'message': {'content': ' ', 'audio': {'data': '', 'expires_at': 0}}}], 'usage': {'prompt_tokens': 1000}}"
    )]
    public async Task The_next_model_answers_and_the_empty_answer_is_charged(string kind, string body)
    {
        await ScriptAsync(kind, body, body);
        HttpAnswer[] answers =
        [
            await Admin.RouteAsync(),
            await Admin.StreamAsync(),
            await Admin.StreamAsync("'stream_recovery': 'buffer'"),
            await Admin.RunAsync("{'query': 'hi'}"),
        ];
        Assert.All(answers, answer => Assert.Equal("a:empty_answer b:success", answer.Attempts));
        Assert.Equal(
            ("from b", "from b", "from b", "0.001"),
            (answers[0]["answer"], answers[1].Streamed, answers[2].Streamed, answers[0]["attempts.0.cost_usd"].TrimEnd('0'))
        );
    }

    [Theory]
    [InlineData(
        "gemini",
        GeminiStop,
        "{'role': 'assistant', 'tool_calls': [{'id': 'c', 'function': {'name': 'f', 'arguments': '{}'}}]}, {'role': 'tool', 'tool_call_id': 'c', 'content': 'done'}"
    )]
    [InlineData("gemini", "{'candidates': [{'finishReason': 'MAX_TOKENS'}]}", "{'role': 'user', 'content': 'go'}")]
    [InlineData("anthropic", "{'content': [], 'stop_reason': 'stop_sequence'}", "{'role': 'user', 'content': 'go'}")]
    public async Task Saying_nothing_is_an_answer_after_a_tool_and_at_a_limit_that_the_caller_set(string kind, string body, string ending)
    {
        await ScriptAsync(kind, body, body);
        foreach (var stream in (string[])["false", "true"])
        {
            var answer = await Admin.PostAsync(
                "/v1/route",
                $"{{'stream': {stream}, 'messages': [{{'role': 'user', 'content': 'hi'}}, {ending}]}}"
            );
            Assert.Equal("a:success", answer.Attempts);
        }
    }

    [Fact]
    public async Task A_caller_who_asks_for_silence_does_not_open_the_circuit()
    {
        await ConfigureAsync("'circuit': {'failure_threshold': 1}, 'models': [{'id': 'a'}]");
        Fake.Say("a", "", "words");
        (await Admin.RouteAsync()).Expect(502, "all_models_failed");
        Assert.Equal("words", (await Admin.RouteAsync())["answer"]);
    }

    [Fact]
    public async Task Reasoning_alone_is_an_answer_only_when_no_other_model_follows()
    {
        const string Body = "{'choices': [{'finish_reason': 'stop', 'message': {'content': '', 'reasoning_content': 'Hm.'}}]}";
        await ScriptAsync("openai", Body, Body);

        HttpAnswer[] answers = [await Admin.RouteAsync(), await Admin.StreamAsync(), await Admin.RunAsync("{'query': 'hi'}")];

        Assert.All(answers, answer => Assert.Equal("a:empty_answer b:success", answer.Attempts));
        Assert.Equal("from b", answers[1].Streamed);
        Assert.Equal("Hm.", (await Admin.RouteAsync("'force_provider': 'p'"))["reasoning_content"]);
    }
}
