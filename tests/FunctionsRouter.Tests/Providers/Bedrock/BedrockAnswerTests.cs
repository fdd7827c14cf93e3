using System.Text;
using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Providers;

public class BedrockAnswerTests(RouterFixture fixture) : BedrockTest(fixture)
{
    private const string WithUsage = "'stream_options': {'include_usage': true}";
    private const string Signed =
        "{'reasoningContent': {'reasoningText': {'text': 'Hm.', 'signature': 'sig'}}}, {'reasoningContent': {'redactedContent': 'AAAA'}}";
    private const string Call = "{'toolUse': {'toolUseId': 'tooluse_1', 'name': 'f', 'input': {'a': 1}}}";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Signed_reasoning_returns_to_its_maker_and_to_no_other(bool streams)
    {
        await UseAsync(Claude, ", {'id': 'b', 'model': 'us.anthropic.claude-opus-4-5-20251101-v1:0'}");
        ThinkAndCall();

        var answer = await (streams ? Admin.StreamAsync("", $"{Tool}, {WithUsage}") : Admin.ChatAsync(Tool));
        var loop = $$$"""
            {{{Question}}}, {'role': 'assistant', 'tool_calls': [{'id': '{{{IdIn(
                answer
            )}}}', 'type': 'function', 'function': {'name': 'f', 'arguments': '{\'a\': 1}'}}]},
            {'role': 'tool', 'tool_call_id': '{{{IdIn(answer)}}}', 'content': 'done'}
            """;

        Assert.Equal(new("", "Hm.", """f({"a":1})""", "tool_calls", "7+3"), Gist.Of(answer));
        await SendAsync(loop, Tool);
        Expect.Json($"[{Signed}, {Call}]", Sent.At("messages.1.content"));
        Assert.Contains("without its reasoning state", await SendAsync(loop, $"{Tool}, 'model': 'b'"));
        Expect.Json($"[{Call}]", Sent.At("messages.1.content"));
    }

    [Theory]
    [InlineData("/v1/messages", false)]
    [InlineData("/v1/messages", true)]
    [InlineData("/v1/responses", false)]
    [InlineData("/v1/responses", true)]
    public async Task Thinking_goes_on_through_a_tool_loop_in_the_other_formats(string path, bool streams)
    {
        await UseAsync(Claude);
        ThinkAndCall();
        var (fields, list) =
            path == "/v1/messages"
                ? (
                    "'max_tokens': 4000, 'thinking': {'type': 'enabled', 'budget_tokens': 1024}, 'tools': [{'name': 'f', 'input_schema': {'type': 'object'}}]",
                    "messages"
                )
                : (
                    "'reasoning': {'effort': 'low'}, 'tools': [{'type': 'function', 'name': 'f', 'parameters': {'type': 'object'}}]",
                    "input"
                );
        async Task<HttpAnswer> AskAsync(string more) =>
            (
                await Admin.PostAsync(
                    path,
                    $"{{'model': 'a', 'stream': {(streams ? "true" : "false")}, {fields}, '{list}': [{Question}{more}]}}"
                )
            ).Expect(200);

        var id = IdIn(await AskAsync(""));
        await AskAsync(
            path == "/v1/messages"
                ? $$$"""
                , {'role': 'assistant', 'content': [{'type': 'thinking', 'thinking': 'Hm.', 'signature': ''}, {'type': 'tool_use', 'id': '{{{id}}}', 'name': 'f', 'input': {'a': 1}}]},
                {'role': 'user', 'content': [{'type': 'tool_result', 'tool_use_id': '{{{id}}}', 'content': 'done'}]}
                """
                : $$$"""
                , {'type': 'function_call', 'call_id': '{{{id}}}', 'name': 'f', 'arguments': '{\'a\': 1}'}, {'type': 'function_call_output', 'call_id': '{{{id}}}', 'output': 'done'}
                """
        );

        Expect.Json($"[{Signed}, {Call}]", Sent.At("messages.1.content"));
        Expect.Json("{'type': 'enabled', 'budget_tokens': 1024}", Sent.At("additionalModelRequestFields.thinking"));
    }

    [Theory]
    [InlineData("global.anthropic.claude-haiku-4-5-20251001-v1:0", 0.00935)]
    [InlineData(Claude, 0.010285)]
    [InlineData("arn:aws:bedrock:eu-west-1:1:inference-profile/eu.anthropic.claude-sonnet-4-5-20250929-v1:0", 0.030855)]
    [InlineData("apac.amazon.nova-pro-v1:0", 0.0066)]
    public async Task Cost_follows_the_region_and_the_cache_in_a_run_too(string model, double usd)
    {
        await UseAsync(model);
        Answer(
            Whole(
                usage: "'inputTokens': 1000, 'outputTokens': 1000, 'cacheReadInputTokens': 1000, 'cacheWriteInputTokens': 2000, 'cacheDetails': [{'ttl': '1h', 'inputTokens': 1000}]"
            )
        );

        var (inline, run) = (await Admin.ChatAsync(), await Admin.RunAsync("{'query': 'hi'}"));

        Assert.Equal(("4000", usd), (inline["usage.prompt_tokens"], inline.Json.At("router.cost_usd").Number()));
        Assert.Equal(usd, run.Json.At("result.cost_usd").Number());
    }

    [Theory]
    [InlineData("max_tokens", "so", "a:success", "length")]
    [InlineData("guardrail_intervened", "Blocked.", "a:success", "content_filter")]
    [InlineData("content_filtered", "", "a:content_policy", null)]
    [InlineData("model_context_window_exceeded", "so", "a:success", "length")]
    [InlineData("model_context_window_exceeded", "", "a:context_overflow", null)]
    [InlineData("malformed_tool_use", "", "a:transient", null)]
    public async Task A_stop_reason_means_the_same_whole_and_streamed(string reason, string text, string attempts, string? finish)
    {
        await UseAsync(Nova);
        Answer(
            Whole($"{{'text': '{text}'}}", reason),
            Frames.Delta($"{{'text': '{text}'}}"),
            $"messageStop {{'stopReason': '{reason}'}}",
            Frames.Usage
        );

        Assert.All(
            [await Admin.ChatAsync(), await Admin.StreamAsync()],
            answer => Assert.Equal((attempts, finish), (answer.Attempts, Gist.Of(answer).Finish))
        );
    }

    [Fact]
    public async Task What_has_no_place_in_OpenAIs_format_still_reaches_the_caller()
    {
        await UseAsync(Nova);
        Answer(
            Whole(
                "{'citationsContent': {'content': [{'text': 'So.'}], 'citations': [{'title': 't'}]}}, {'novel': {'a': 1}}, {'novel': {'a': 2}}"
            )[..^1] + ", 'trace': {'b': 2}}"
        );

        var answer = await Admin.ChatAsync();

        Assert.Equal(
            ("So.", "t", "2"),
            (answer["choices.0.message.content"], answer["choices.0.message.citations.0.title"], answer["trace.b"])
        );
        Expect.Json("[{'novel': {'a': 1}}, {'novel': {'a': 2}}]", answer.Json.At("choices.0.message.content_blocks"));
    }

    [Theory]
    [InlineData(429, "Too many tokens, please wait before trying again.", "rate_limited")]
    [InlineData(424, "The model failed.", "transient")]
    [InlineData(400, "Input is too long for requested model.", "context_overflow")]
    [InlineData(400, "Invocation of model ID x with on-demand throughput is not supported.", "unknown_model")]
    [InlineData(400, "Malformed input request: extraneous key [input is too long] is not permitted", "invalid_request")]
    [InlineData(403, "You do not have access to the model.", "credentials")]
    public async Task An_error_is_judged(int status, string message, string outcome)
    {
        await UseAsync(Nova);
        Fake.Script("*", call => call.SendAsync(new { message }, status));

        Assert.Equal($"a:{outcome}", (await Admin.ChatAsync()).Attempts.Split(' ')[0]);
    }

    [Theory]
    [InlineData("throttlingException", "rate_limited")]
    [InlineData("modelStreamErrorException", "transient")]
    [InlineData("validationException", "context_overflow")]
    public async Task An_exception_in_a_stream_is_judged(string name, string outcome)
    {
        await UseAsync(Nova);
        Answer(
            "",
            "messageStart {'role': 'assistant'}",
            $"{name} {{'message': '{(outcome == "transient" ? "Failed." : "Too many tokens.")}'}}"
        );

        Assert.Equal($"a:{outcome}", (await Admin.StreamAsync()).Attempts.Split(' ')[0]);
    }

    [Theory]
    [InlineData(403, "Access denied.")]
    [InlineData(400, "The provided model identifier is invalid.")]
    public async Task A_refusal_that_one_caller_provokes_shuts_the_model_for_nobody(int status, string message)
    {
        await UseAsync(Nova);
        Fake.Script(
            "*",
            call =>
                call.Body.Get("guardrailConfig").Exists()
                    ? call.SendAsync(new { message }, status)
                    : call.SendAsync(TestJson.Quoted(Whole()))
        );
        var caller = await Admin.NewKeyAsync();

        Assert.Equal("a:invalid_request", (await caller.ChatAsync("'guardrailConfig': {'guardrailIdentifier': 'x'}")).Attempts);
        Assert.Equal("a:success", (await Admin.ChatAsync()).Attempts);
    }

    [Theory]
    [InlineData("cache-write", "success", "21", "stop", "1324+5")]
    [InlineData("max-tokens", "success", "The capital of France is", "length", "13+5")]
    [InlineData("stream-empty-first-delta", "success", "Hello! How can I help you today?", "stop", "70+43")]
    [InlineData("stream-tool-call", "success", "best_language_to_learn({})", "tool_calls", "932+18")]
    [InlineData("stream-thinking", "success", "Hello", "stop")]
    [InlineData("thinking-tool-call", "success", "get_user_country({})", "tool_calls")]
    [InlineData("thinking-tool-result-follow-up", "success", "Mexico City", "stop")]
    [InlineData("error-400-context-length", "context_overflow")]
    [InlineData("error-400-model", "unknown_model")]
    [InlineData("error-403", "credentials")]
    public async Task A_recording_replays_to_the_right_result(
        string name,
        string outcome,
        string says = "",
        string? finish = null,
        string tokens = "+"
    )
    {
        await UseAsync(Claude);

        var streams = Replay(name).At("request.path").ToString().EndsWith("-stream", StringComparison.Ordinal);
        var answer = await (streams ? Admin.StreamAsync("", WithUsage) : Admin.ChatAsync());

        var gist = Gist.Of(answer);
        Assert.Equal(($"a:{outcome}", finish), (answer.Attempts, gist.Finish));
        Assert.Contains(says, gist.Text + gist.Calls);
        Assert.Contains(tokens, gist.Tokens);
        Assert.Equal(name is "stream-thinking" or "thinking-tool-call" or "stream-empty-first-delta", gist.Reasoning.Length > 0);
    }

    [Fact]
    public async Task A_recorded_turn_goes_back_as_it_did_in_the_recording()
    {
        await UseAsync("us.anthropic.claude-3-7-sonnet-20250219-v1:0");
        Replay("thinking-tool-call");
        var message = (await Admin.ChatAsync(Tool)).Json.At("choices.0.message");
        var recorded = Replay("thinking-tool-result-follow-up").At("request.body");
        object[] messages =
        [
            TestJson.Parse(Question),
            message,
            new
            {
                role = "tool",
                tool_call_id = message.At("tool_calls.0.id"),
                content = "Mexico",
            },
        ];

        await Admin.PostAsync(
            "/v1/chat/completions",
            new
            {
                model = "a",
                messages,
                reasoning_effort = "low",
                tools = TestJson.Parse($"{{{Tool}}}").Get("tools"),
            }
        );

        Assert.All(
            ["messages.1", "additionalModelRequestFields"],
            path => Assert.True(JsonElement.DeepEquals(recorded.At(path), Sent.At(path)), $"{Sent}")
        );
    }

    [Theory]
    [InlineData("none", "a:success")]
    [InlineData("error_event", "a:transient")]
    [InlineData("rate_limit", "a:rate_limited")]
    public async Task The_simulator_speaks_Converse(string fault, string attempts)
    {
        await UseAsync(Nova);
        Fake.Set(
            RouterJson.Deserialize<Behaviour>(
                TestJson.Quoted($"{{'model': '{Nova}', 'fault': '{fault}', 'text': 'So it is.', 'strict': 'bedrock'}}")
            )
        );

        var answer = await Admin.StreamAsync();

        Assert.Equal((attempts, fault == "none" ? "So it is." : ""), (answer.Attempts, Gist.Of(answer).Text));
    }

    private static string IdIn(HttpAnswer answer) =>
        answer.Text.Split('"').First(text => text.StartsWith("tooluse_1", StringComparison.Ordinal));

    private void ThinkAndCall() =>
        Answer(
            Whole($"{Signed}, {Call}", "tool_use"),
            Frames.Delta("{'reasoningContent': {'text': 'H'}}"),
            Frames.Delta("{'reasoningContent': {'text': 'm.'}}"),
            Frames.Delta("{'reasoningContent': {'signature': 'sig'}}"),
            Frames.Delta("{'reasoningContent': {'redactedContent': 'AAAA'}}", 1),
            "contentBlockStart {'contentBlockIndex': 2, 'start': {'toolUse': {'toolUseId': 'tooluse_1', 'name': 'f'}}}",
            Frames.Delta(@"{'toolUse': {'input': '{\'a\''}}", 2),
            Frames.Delta("{'toolUse': {'input': ': 1}'}}", 2),
            "messageStop {'stopReason': 'tool_use'}",
            Frames.Usage
        );

    private JsonElement Replay(string name)
    {
        var folder = Path.GetFullPath(Path.Combine(Expect.PathFrom("ROUTER_TEST_RECORDINGS"), "..", "more-recordings", "bedrock"));
        Assert.SkipUnless(Directory.Exists(folder), $"There is no {folder}.");
        var recording = JsonElement.Parse(File.ReadAllBytes(Path.Combine(folder, $"{name}.json")));
        var body = recording.At("response.body");
        var bytes = recording.At("response.body_encoding").Exists() ? body.GetBytesFromBase64() : Encoding.UTF8.GetBytes(body.ToString());
        Fake.Script(
            "*",
            async call =>
            {
                call.Http.Response.StatusCode = recording.At("response.status").GetInt32();
                await call.Http.Response.Body.WriteAsync(bytes);
            }
        );
        return recording;
    }
}
