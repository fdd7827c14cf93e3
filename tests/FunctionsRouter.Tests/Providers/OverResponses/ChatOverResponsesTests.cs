namespace FunctionsRouter.Tests.Providers;

public class ChatOverResponsesTests(RouterFixture fixture) : OverResponsesTest(fixture)
{
    [Fact]
    public async Task A_chat_request_is_translated_and_reaches_no_stored_state()
    {
        await UseResponsesAsync();
        const string Parts =
            "[{'type': 'text', 'text': 'hi'}, {'type': 'image_url', 'image_url': {'url': 'https://example.com/a.png', 'detail': 'low'}}, {'type': 'file', 'file': {'filename': 'a.pdf', 'file_data': 'AAAA'}}]";
        Fake.Say("a", "{}");

        var answer = await ChatAsync(
            $"'messages': [{{'role': 'system', 'content': 'Be brief.'}}, {{'role': 'user', 'content': {Parts}}}], {Tools}, 'tool_choice': {{'type': 'function', 'function': {{'name': 'f'}}}}, "
                + "'response_format': {'type': 'json_schema', 'json_schema': {'name': 'x', 'schema': {'type': 'object'}}}, 'max_tokens': 5, 'reasoning_effort': 'low', "
                + "'seed': 1, 'store': true, 'previous_response_id': 'resp_1', 'conversation': 'conv_1', 'novel': 1"
        );

        Expect.Json(
            """
            {'model': 'a', 'store': false, 'include': ['reasoning.encrypted_content'], 'max_output_tokens': 16, 'reasoning': {'effort': 'low'}, 'novel': 1,
             'text': {'format': {'type': 'json_schema', 'name': 'x', 'schema': {'type': 'object'}}},
             'tools': [{'type': 'function', 'name': 'f', 'parameters': {'type': 'object'}, 'strict': false}], 'tool_choice': {'type': 'function', 'name': 'f'},
             'input': [{'role': 'system', 'content': 'Be brief.'}, {'role': 'user', 'content': [{'type': 'input_text', 'text': 'hi'},
               {'type': 'input_image', 'image_url': 'https://example.com/a.png', 'detail': 'low'},
               {'type': 'input_file', 'filename': 'a.pdf', 'file_data': 'data:application/pdf;base64,AAAA'}]}]}
            """,
            Sent
        );
        Assert.Equal(
            ["conversation", "max_tokens", "previous_response_id", "seed", "store"],
            AdjustmentsOf(answer).Select(sentence => sentence.Split('\'')[1]).Order()
        );
    }

    [Theory]
    [InlineData("'stop': 'x'")]
    [InlineData("'n': 2")]
    [InlineData("'logit_bias': {'1': 1}")]
    public async Task What_the_format_cannot_carry_rules_the_model_out(string field)
    {
        await UseResponsesAsync();

        Assert.Equal("b:success", (await Admin.ChatAsync(field)).Attempts);
    }

    [Theory]
    [InlineData("false")]
    [InlineData("true")]
    public async Task Reasoning_returns_before_its_call_and_only_to_its_maker(string stream)
    {
        await UseResponsesAsync();
        Output(Thought, Said("Looking.", "commentary"), Called);

        var first = await Admin.ChatAsync($"{Tools}, 'stream': {stream}, 'stream_options': {{'include_usage': true}}");
        var id =
            first.Events.Select(chunk => chunk.At("choices.0.delta.tool_calls.0.id").Text()).FirstOrDefault(text => text is not null)
            ?? first["choices.0.message.tool_calls.0.id"];
        var next =
            $"{Tools}, 'messages': [{Question}, {{'role': 'assistant', 'content': 'Looking.', 'tool_calls': [{{'id': '{id}', 'type': 'function', 'function': {{'name': 'f', 'arguments': '{{}}'}}}}]}}, {{'role': 'tool', 'tool_call_id': '{id}', 'content': '1'}}]";

        Assert.Equal(new("Looking.", "Hm.", "f({})", "tool_calls", "100+50"), Gist.Of(first));
        await SentAsync(next);
        Assert.Equal("user reasoning assistant function_call function_call_output", SentTypes);
        Expect.Json(Thought, Sent.At("input.1"));
        Assert.Equal(["", "rs_1", "msg_1", "fc_1", ""], Sent.Get("input").Each("id"));
        Assert.Equal(["", "", "", "call_1", "call_1"], Sent.Get("input").Each("call_id"));
        Assert.Equal("commentary", Sent.At("input.2.phase").Text());
        await SentAsync($"{next}, 'model': 'c'");
        Assert.Equal("user assistant function_call function_call_output", SentTypes);
    }

    [Fact]
    public async Task Citations_phase_usage_and_refusals_reach_a_chat_caller()
    {
        await UseResponsesAsync();
        Output(Said("So: ", "commentary"), Said("High", annotations: Link));

        var answer = await Admin.ChatAsync();
        await SentAsync($"'messages': [{Question}, {answer["choices.0.message"]}, {Question}]");

        Expect.Json(
            "{'url': 'https://example.com', 'title': 'Tides', 'start_index': 4, 'end_index': 8}",
            answer.Json.At("choices.0.message.annotations.0.url_citation")
        );
        Assert.Equal(
            ("40", "30"),
            (answer["usage.prompt_tokens_details.cached_tokens"], answer["usage.completion_tokens_details.reasoning_tokens"])
        );
        Expect.Json("{'role': 'assistant', 'content': 'So: High', 'phase': 'final_answer'}", Sent.At("input.1"));
        Output("{'type': 'message', 'id': 'msg_1', 'role': 'assistant', 'content': [{'type': 'refusal', 'refusal': 'No.'}]}");
        Assert.Equal("No.", (await Admin.ChatAsync())["choices.0.message.refusal"]);
        Assert.Equal("No.", Gist.Of(await Admin.StreamAsync()).Text);
    }

    [Fact]
    public async Task A_Messages_caller_goes_round_a_tool_loop()
    {
        await UseResponsesAsync();
        Output(Thought, Called);
        const string Settings = "'model': 'a', 'max_tokens': 2000, 'tools': [{'name': 'f', 'input_schema': {'type': 'object'}}]";

        var first = (await Admin.PostAsync("/v1/messages", $"{{{Settings}, 'messages': [{Question}]}}")).Expect(200);
        var result =
            $"{{'role': 'user', 'content': [{{'type': 'tool_result', 'tool_use_id': '{first.Json.Get("content").Each("id")[^1]}', 'content': '1'}}]}}";
        (
            await Admin.PostAsync(
                "/v1/messages",
                $"{{{Settings}, 'stream': true, 'messages': [{Question}, {{'role': 'assistant', 'content': {first["content"]}}}, {result}]}}"
            )
        ).Expect(200);

        Assert.Equal("tool_use", first["stop_reason"]);
        Assert.Equal("user reasoning function_call function_call_output", SentTypes);
    }

    [Theory]
    [InlineData("{'type': 'error', 'code': 'rate_limit_exceeded', 'message': 'Slow down.'}", "rate_limited")]
    [InlineData(
        "{'type': 'response.failed', 'response': {'status': 'failed', 'error': {'code': 'server_error', 'message': 'Oh.'}}}",
        "transient"
    )]
    [InlineData(
        "{'type': 'response.failed', 'response': {'status': 'failed', 'error': {'code': 'invalid_prompt', 'message': 'Oh.'}}}",
        "invalid_request"
    )]
    [InlineData("{'type': 'response.created', 'response': {'status': 'in_progress', 'error': null}}", "transient")]
    public async Task An_error_inside_a_200_is_judged_and_fails_over(string last, string outcome)
    {
        await UseResponsesAsync();
        Fake.Script("a", call => call.EventAsync(TestJson.Quoted(last)));

        Assert.Equal($"a:{outcome} b:success", (await Admin.StreamAsync()).Attempts);
    }

    [Theory]
    [InlineData("azure_openai", "", "gpt-5-pro", "", "/openai/v1/responses")]
    [InlineData("azure_openai", "/openai/v1", "gpt-5-pro", "", "/openai/v1/responses")]
    [InlineData("azure_openai", "", "gpt-5.6-luna", Tools, "/openai/v1/responses")]
    [InlineData("azure_openai", "", "gpt-5.6-luna", $"{Tools}, 'reasoning_effort': 'none'", "/chat/completions")]
    [InlineData("azure_openai", "", "gpt-5.6-luna", "", "/chat/completions")]
    [InlineData("azure_openai", "", "gpt-5.4", Tools, "/chat/completions")]
    [InlineData("openai", "/v1", "gpt-5-codex", "", "/v1/responses")]
    [InlineData("openai", "/v1", "gpt-5.6-luna", Tools, "/chat/completions")]
    [InlineData("openai", "/v1", "gpt-5.6-luna", $"{Tools}, 'reasoning_effort': 'high'", "/v1/responses")]
    [InlineData("openai", "/v1", "gpt-6-astra", Tools, "/v1/responses")]
    public async Task The_catalog_picks_the_API(string kind, string url, string model, string fields, string path)
    {
        await ConfigureAsync(
            $"'providers': {{'p': {{'kind': '{kind}', 'base_url': 'URL{url}', 'api_key_env': 'FAKE_API_KEY'}}}}, 'models': [{{'id': 'a', 'model': '{model}'}}]"
        );

        (await Admin.ChatAsync(fields)).Expect(200);

        Assert.EndsWith(path, Assert.Single(Fake.Calls).Path.Split('?')[0], StringComparison.Ordinal);
        Assert.Equal(model, Sent.Get("model").Text());
    }

    [Fact]
    public async Task A_proxy_that_has_only_chat_still_answers()
    {
        await ConfigureAsync("'models': [{'id': 'a', 'model': 'gpt-5-pro'}]");
        Fake.Script(
            "*",
            call => call.Path == "/v1/responses" ? call.FailAsync(404, "not_found", "No such route.") : call.AnswerAsync("hi")
        );

        var answer = await Admin.ChatAsync();

        Assert.Equal("a:success", answer.Attempts);
        Assert.Contains("'api' was chat", Told(answer), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Only_OpenAIs_kinds_take_the_setting()
    {
        var config = Fake.Config("'providers': {'p': {'kind': 'ollama', 'base_url': 'URL'}}, 'models': [{'id': 'a', 'api': 'responses'}]");

        Assert.Contains("models[0].api", (await Admin.SendAsync("PUT", "/v1/admin/config", config)).Text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "a:success")]
    [InlineData(", 'api': 'responses'", "a:invalid_request b:success")]
    public async Task A_key_without_the_right_to_Responses_still_serves_chat(string api, string attempts)
    {
        await ConfigureAsync($"'models': [{{'id': 'a', 'model': 'gpt-5-pro', 'priority': 9{api}}}, {{'id': 'b'}}]");
        Fake.Script(
            "*",
            call =>
                call.Path == "/v1/responses"
                    ? call.FailAsync(401, "missing_scope", "Missing scopes: api.responses.write.")
                    : call.AnswerAsync("hi")
        );

        Assert.Equal(attempts, (await Admin.ChatAsync()).Attempts);
    }
}
