using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Messages;

public class PassThroughTests(RouterFixture fixture) : MessagesTest(fixture)
{
    private const string Content = """
        [{'type': 'thinking', 'thinking': 'Hm.', 'signature': 'c2ln'}, {'type': 'text', 'text': 'One.'},
         {'type': 'new_block', 'x': 1}, {'type': 'text', 'text': 'Two.'}, {'type': 'tool_use', 'id': 'toolu_1', 'name': 'f', 'input': {'a': 1}}]
        """;
    private const string Continues = "'router': {'stream_recovery': 'continue'}";
    private const string Usage = "{'input_tokens': 10, 'cache_read_input_tokens': 90, 'output_tokens': 5, 'new_count': 2}";
    private const string Whole =
        $"{{'id': 'msg_1', 'type': 'message', 'role': 'assistant', 'model': 'c', 'content': {Content}, 'stop_reason': 'tool_use', 'novel': null, 'usage': {Usage}}}";

    private static readonly string[] Events =
    [
        "{'type': 'message_start', 'message': {'id': 'msg_1', 'content': [], 'novel': 1, 'usage': {'input_tokens': 10, 'output_tokens': 1}}}",
        .. Block(
            0,
            "{'type': 'thinking', 'thinking': '', 'signature': ''}",
            "{'type': 'thinking_delta', 'thinking': 'Hm.'}",
            "{'type': 'signature_delta', 'signature': 'c2ln'}"
        ),
        "{'type': 'ping'}",
        .. Block(1, "{'type': 'text', 'text': ''}", "{'type': 'text_delta', 'text': 'One.'}"),
        .. Block(2, "{'type': 'new_block', 'x': 1}"),
        .. Block(3, "{'type': 'text', 'text': ''}", "{'type': 'text_delta', 'text': 'Two.'}"),
        .. Block(
            4,
            "{'type': 'tool_use', 'id': 'toolu_1', 'name': 'f', 'input': {}}",
            @"{'type': 'input_json_delta', 'partial_json': '{\'a\''}",
            "{'type': 'input_json_delta', 'partial_json': ': 1}'}"
        ),
        $"{{'type': 'message_delta', 'delta': {{'stop_reason': 'tool_use'}}, 'usage': {Usage}}}",
        "{'type': 'message_stop'}",
    ];

    [Fact]
    public async Task The_request_and_the_answer_are_unchanged()
    {
        await UseAsync(Claude);
        Script(Claude, Whole);
        var fields = $$$"""
            'system': [{'type': 'text', 'text': 'x-anthropic-billing-header: a=1'}, {'type': 'text', 'text': 'Be brief.', 'cache_control': {'type': 'ephemeral', 'ttl': '1h'}}],
            'messages': [{{{Question}}}, {'role': 'system', 'content': 'Note.'}, {'role': 'assistant', 'content': {{{Content}}} },
                {'role': 'user', 'content': [{'type': 'tool_result', 'tool_use_id': 'toolu_1', 'content': [{'type': 'tool_reference', 'tool_name': 'f'}]}]}],
            'tools': [{'name': 'f', 'input_schema': {}, 'defer_loading': true}, {'type': 'web_search_20250305', 'name': 'web_search'}],
            'thinking': {'type': 'adaptive'}, 'output_config': {'effort': 'max'}, 'context_management': {'edits': []}, 'metadata': {'user_id': 'u'}, 'novel': [null]
            """;
        var caller = (Admin with { Key = null })
            .With("x-api-key", Admin.Key!)
            .With("anthropic-beta", "a-1,b-2")
            .With("anthropic-version", "2031-01-01");

        var answer = (await AskAsync($"{fields}, 'router': {{'top_k': 1}}", caller)).Expect(200);

        var sent = Assert.Single(Fake.Calls);
        Expect.Json(TestJson.Parse(Body($"{fields}, 'model': '{Claude}'")).Editable().ToJsonString(), sent.Body);
        Assert.Equal(
            ("a-1,b-2", "2031-01-01", Fake.Key),
            (sent.Headers["anthropic-beta"], sent.Headers["anthropic-version"], sent.Headers["x-api-key"])
        );
        Expect.Json(Whole, WithoutRouter(answer.Json));
        Assert.Empty(AdjustmentsOf(answer));
        Assert.Equal("100", answer["router.attempts.0.input_tokens"]);
    }

    [Theory, InlineData("continue"), InlineData("buffer")]
    public async Task The_events_are_unchanged(string recovery)
    {
        await UseAsync(Claude);
        Script(Claude, Whole, Events);
        var answer = await AskAsync($"'stream': true, 'router': {{'stream_recovery': '{recovery}'}}");
        Expect.Json($"[{string.Join(',', Events)}]", RouterJson.Element(answer.Events.Select(WithoutRouter)));
        Assert.Equal("m0:success", answer.Attempts);
    }

    [Theory, InlineData(false, true), InlineData(true, false), InlineData(true, true)]
    public async Task The_cache_keeps_every_block_and_tells_unknown_fields_apart(bool first, bool second)
    {
        const string Cached = "'router': {'cache': {'mode': 'cache_first'}}";
        await UseAsync(Claude);
        Script(Claude, Whole, Events);
        await MessageAsync(first, $"{Cached}, 'novel': '{Fake.Url}'");

        var again = await MessageAsync(second, $"{Cached}, 'novel': '{Fake.Url}'");

        Assert.Single(Fake.Calls);
        Expect.Json(Content, again.Get("content"));
        Expect.Json(Usage, again.Get("usage"));
        await MessageAsync(second, $"{Cached}, 'novel': 2");
        Assert.Equal(2, Fake.Calls.Count);
    }

    [Theory, InlineData(1, "text"), InlineData(3, "thinking text")]
    public async Task Another_model_takes_over_a_stream_that_has_no_answer_yet(int eventsSent, string blocks)
    {
        await UseAsync(Claude, Gpt);
        Script(Claude, "", Events[..eventsSent]);
        var message = await MessageAsync(streamed: true, Continues);
        Assert.Equal(blocks, string.Join(' ', message.Get("content").Each("type")));
        Assert.Equal(Json, message.Get("content").Each("text")[^1]);
    }

    [Fact]
    public async Task Claude_takes_over_from_another_models_reasoning_with_later_indexes()
    {
        await UseAsync(Gpt, Claude);
        Script(Gpt, "", "{'choices': [{'delta': {'reasoning_content': 'Well'}}]}");
        Script(Claude, "", Events);
        Assert.Equal(["", "c2ln", "", "", "", ""], (await MessageAsync(streamed: true, Continues)).Get("content").Each("signature"));
    }

    [Fact]
    public async Task A_cut_text_is_carried_on_in_its_block()
    {
        await UseAsync(Claude, "claude-haiku-4-5");
        Fake.Set(
            new()
            {
                Model = Claude,
                Fault = FaultKind.Cut,
                Text = "one two three four",
            }
        );
        Fake.Say("claude-haiku-4-5", " four five.");
        var message = await MessageAsync(streamed: true, $"'novel': 1, {Continues}");
        Expect.Json("[{'type': 'text', 'text': 'one two three four five.'}]", message.Get("content"));
        Assert.Equal(
            ("1", "one two three"),
            (Fake.Calls[^1].Body.At("novel").ToString(), Fake.Calls[^1].Body.At("messages.1.content").Text())
        );
    }

    [Fact]
    public async Task A_stream_cut_in_a_call_ends_with_an_error()
    {
        await UseAsync(Claude, Gpt);
        Script(Claude, "", Events[..^4]);
        var answer = await AskAsync($"'stream': true, {Continues}");
        Assert.Equal(("error", "api_error"), (answer.Events[^1].Get("type").Text(), answer.Events[^1].At("error.type").Text()));
        Assert.DoesNotContain("message_stop", answer.Text);
    }

    [Theory, InlineData(false), InlineData(true)]
    public async Task A_refusal_is_an_answer(bool streamed)
    {
        await UseAsync(Claude, Gpt);
        Script(
            Claude,
            $"{{'content': [], 'stop_reason': 'refusal', 'usage': {Usage}}}",
            Events[0],
            $"{{'type': 'message_delta', 'delta': {{'stop_reason': 'refusal'}}, 'usage': {Usage}}}"
        );
        var message = await MessageAsync(streamed);
        Assert.Equal(("refusal", 0), (message.Get("stop_reason").Text(), message.Get("content").GetArrayLength()));
    }

    [Fact]
    public async Task Another_vendors_tool_loop_is_made_fit_for_claude()
    {
        const string Turn = """
            {'role': 'assistant', 'content': [{'type': 'thinking', 'thinking': 'Hm.', 'signature': ''}, {'type': 'tool_use', 'id': 'f:0__state_abc', 'name': 'f', 'input': {}}]},
            {'role': 'user', 'content': [{'type': 'tool_result', 'tool_use_id': 'f:0__state_abc'}]}
            """;
        await UseAsync("claude-haiku-4-5");
        await MessageAsync(
            streamed: false,
            $"{Tool}, 'thinking': {{'type': 'enabled', 'budget_tokens': 1024}}, 'messages': [{Question}, {Turn}, {Turn}]"
        );
        var sent = Assert.Single(Fake.Calls).Body;
        Assert.DoesNotContain("thinking", sent.ToString());
        Assert.NotEqual(sent.At("messages.1.content.0.id").Text(), sent.At("messages.3.content.0.id").Text());
    }

    [Fact]
    public async Task Thinking_that_a_model_refuses_is_left_out_for_a_second_try()
    {
        await UseAsync("claude-haiku-4-5");
        Fake.Script(
            "claude-haiku-4-5",
            call =>
                call.Body.Get("thinking").Exists()
                    ? call.FailAsync(400, "invalid_request_error", "adaptive thinking is not supported on this model")
                    : call.AnswerAsync("ok")
        );
        await MessageAsync(
            streamed: false,
            "'thinking': {'type': 'adaptive'}, 'output_config': {'effort': 'high'}, 'context_management': {'edits': [{'type': 'clear_thinking_20251015'}]}"
        );
        Assert.Equal(["model", "max_tokens", "messages"], Fake.Calls[^1].Body.Fields().Select(field => field.Name));
    }

    [Fact]
    public async Task The_models_limit_and_defaults_apply()
    {
        await ConfigureAsync(
            "'providers': {'p': {'kind': 'anthropic', 'base_url': 'URL', 'api_key_env': 'FAKE_API_KEY'}}, 'models': [{'id': 'a', 'max_output_tokens': 8000, 'parameters': {'stop': ['END'], 'top_k': 5}}]"
        );
        await MessageAsync(streamed: false, "'max_tokens': 128000, 'top_k': 7, 'thinking': {'type': 'enabled', 'budget_tokens': 31999}");
        Expect.Json(
            $"{{'model': 'a', 'max_tokens': 8000, 'messages': [{Question}], 'top_k': 7, 'thinking': {{'type': 'enabled', 'budget_tokens': 4000}}, 'stop_sequences': ['END']}}",
            Fake.Calls[0].Body
        );
    }

    [Fact]
    public async Task What_only_claude_reads_is_held_to_the_keys_models_and_budget()
    {
        await UseAsync(Claude);
        var key = await Admin.NewKeyAsync("{'models': ['m0'], 'budget': {'usd': 0.05}}");
        (await AskAsync("'fallbacks': [{'model': 'claude-fable-5'}]", key)).Expect(200);
        Assert.False(Fake.Calls[0].Body.Get("fallbacks").Exists());
        (await AskAsync("'tools': [{'type': 'advisor_20260301', 'name': 'advisor', 'model': 'claude-fable-5'}]", key)).Expect(403);
        var dear = await AskAsync(
            $"'messages': [{{'role': 'user', 'content': [{{'type': 'new_block', 'text': '{new string('x', 100_000)}'}}]}}]",
            key
        );
        Assert.Equal("false", dear.Expect(429, "budget_exceeded").Header("x-should-retry"));
        Assert.Single(Fake.Calls);
    }

    private static string[] Block(int index, string start, params string[] deltas) =>
        [
            $"{{'type': 'content_block_start', 'index': {index}, 'content_block': {start}}}",
            .. deltas.Select(delta => $"{{'type': 'content_block_delta', 'index': {index}, 'delta': {delta}}}"),
            $"{{'type': 'content_block_stop', 'index': {index}}}",
        ];

    private static JsonElement WithoutRouter(JsonElement json)
    {
        var rest = json.Editable();
        rest.Remove("router");
        return RouterJson.Element(rest);
    }
}
