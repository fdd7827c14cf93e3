using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Messages;

public class MessagesTranslationTests(RouterFixture fixture) : MessagesTest(fixture)
{
    private const string Picture = "{'type': 'image', 'source': {'type': 'base64', 'media_type': 'image/png', 'data': 'eA=='}}";

    private static string AgentTurn(string result) =>
        $$$"""
            'max_tokens': 128000, 'thinking': {'type': 'adaptive'}, 'output_config': {'effort': 'high'}, 'context_management': {'edits': [{'type': 'clear_thinking_20251015'}]},
            'system': [{'type': 'text', 'text': 'x-anthropic-billing-header: cch=1;'}, {'type': 'text', 'text': 'Be brief.', 'cache_control': {'type': 'ephemeral'}}, {'type': 'text', 'text': 'Be kind.'}],
            'tools': [{'name': 'f', 'input_schema': {'type': 'object'}, 'defer_loading': true}, {'type': 'web_search_20250305', 'name': 'web_search'}],
            'messages': [{{{Question}}}, {'role': 'system', 'content': 'Note.'},
                {'role': 'assistant', 'content': [{'type': 'thinking', 'thinking': 'Hm.', 'signature': 'c2ln'}, {'type': 'text', 'text': 'Looking.'},
                    {'type': 'tool_use', 'id': 'toolu_1', 'name': 'f', 'input': {'a':1}}, {'type': 'tool_use', 'id': 'toolu_2', 'name': 'f', 'input': {}}]},
                {'role': 'user', 'content': [{'type': 'tool_result', 'tool_use_id': 'toolu_1', 'content': [{{{result}}}]}]},
                {'role': 'user', 'content': [{'type': 'tool_result', 'tool_use_id': 'toolu_2', 'is_error': true, 'content': 'No.'}, {'type': 'text', 'text': 'Go on.'}]}]
            """;

    public static TheoryData<string> OtherModels =>
        [.. Models.Keys.Where(name => Models[name].Kind != "anthropic" && name != "gpt-6-astra")];

    [Fact]
    public async Task A_tool_loop_that_claude_began_fails_over_in_translation()
    {
        await UseAsync(Claude, Gpt);
        Fake.Fail(Claude, FaultKind.Overloaded);

        var answer = (await AskAsync(AgentTurn(Picture))).Expect(200);

        Expect.Json(
            """
            [{'role': 'system', 'content': 'Be brief.\n\nBe kind.'}, {'role': 'user', 'content': 'hi'}, {'role': 'system', 'content': 'Note.'},
             {'role': 'assistant', 'content': 'Looking.', 'tool_calls': [{'id': 'toolu_1', 'type': 'function', 'function': {'name': 'f', 'arguments': '{\'a\':1}'}},
                {'id': 'toolu_2', 'type': 'function', 'function': {'name': 'f', 'arguments': '{}'}}]},
             {'role': 'tool', 'tool_call_id': 'toolu_1', 'content': 'The images or files of this result are in the next message.'},
             {'role': 'tool', 'tool_call_id': 'toolu_2', 'content': 'The tool reported an error.\n\nNo.'},
             {'role': 'user', 'content': [{'type': 'image_url', 'image_url': {'url': 'data:image/png;base64,eA=='}}, {'type': 'text', 'text': 'Go on.'}]}]
            """,
            Fake.Calls[^1].Body.Get("messages")
        );
        Assert.Equal(["f"], Fake.Calls[^1].Body.Get("tools").Each("function.name"));
        Assert.All(
            ["cache_control", "context_management", "thinking", "web_search", "billing", "max_tokens"],
            word => Assert.Contains(AdjustmentsOf(answer), told => told.Contains(word, StringComparison.Ordinal))
        );
    }

    [Theory, MemberData(nameof(OtherModels))]
    public async Task Every_vendor_takes_a_turn_of_claude_code_at_once(string model)
    {
        await UseAsync(model);
        var message = await MessageAsync(streamed: true, AgentTurn("{'type': 'tool_reference', 'tool_name': 'f'}"));
        Assert.Equal(Json, message.At("content.0.text").Text());
        Assert.Single(Fake.Calls);
    }

    [Theory, InlineData(false), InlineData(true)]
    public async Task Reasoning_text_and_interleaved_calls_become_blocks(bool streamed)
    {
        const string Usage = "'usage': {'prompt_tokens': 100, 'completion_tokens': 5, 'prompt_tokens_details': {'cached_tokens': 60}}";
        static string Call(int index, string? id, string arguments) =>
            $"{{'index': {index}, {(id is null ? "'function': {" : $"'id': '{id}', 'function': {{'name': 'f', ")}'arguments': '{arguments}'}}}}";
        static string Delta(string call) => $"{{'choices': [{{'delta': {{'tool_calls': [{call}]}}}}]}}";
        await UseAsync(Gpt);
        Script(
            Gpt,
            $"{{'choices': [{{'message': {{'reasoning_content': 'Hm.', 'content': ' Look.', 'tool_calls': [{Call(0, "a", @"{\'n\': 1}")}, {Call(1, "b", @"{\'n\': 2}")}, {Call(2, "c", "")}]}}, 'finish_reason': 'stop'}}], {Usage}}}",
            "{'choices': [{'delta': {'reasoning_content': 'Hm.', 'content': ' '}}]}",
            "{'choices': [{'delta': {'content': 'Look.'}}]}",
            Delta(Call(0, "a", "{")),
            Delta(Call(1, "b", @"{\'n\'")),
            Delta(Call(0, null, @"\'n\': 1}")),
            Delta(Call(2, "c", "")),
            Delta(Call(1, null, ": 2}")),
            $"{{'choices': [{{'delta': {{}}, 'finish_reason': 'tool_calls'}}], {Usage}}}"
        );

        var message = await MessageAsync(streamed, Tool);

        Expect.Json(
            """
            [{'type': 'thinking', 'thinking': 'Hm.', 'signature': ''}, {'type': 'text', 'text': ' Look.'}, {'type': 'tool_use', 'id': 'a', 'name': 'f', 'input': {'n': 1}},
             {'type': 'tool_use', 'id': 'b', 'name': 'f', 'input': {'n': 2}}, {'type': 'tool_use', 'id': 'c', 'name': 'f', 'input': {}}]
            """,
            message.Get("content")
        );
        Assert.Equal("tool_use", message.Get("stop_reason").Text());
        Expect.Json(
            "{'input_tokens': 40, 'cache_creation_input_tokens': 0, 'cache_read_input_tokens': 60, 'output_tokens': 5}",
            message.Get("usage")
        );
    }

    [Theory]
    [InlineData("'finish_reason': 'length'", "max_tokens")]
    [InlineData("'finish_reason': 'content_filter'", "refusal")]
    [InlineData("'finish_reason': 'stop', 'stop_reason': 'END'", "stop_sequence")]
    [InlineData("'finish_reason': 'stop'", "end_turn")]
    public async Task The_stop_reason_is_translated(string fields, string reason)
    {
        Script("a", $"{{'choices': [{{'message': {{'content': 'x'}}, {fields}}}]}}");
        Assert.Equal(reason, (await AskAsync("'stop_sequences': ['END']"))["stop_reason"]);
    }

    [Fact]
    public async Task A_long_tool_name_is_shortened_for_the_model_alone()
    {
        var name = new string('n', 100);
        Fake.Script(
            "a",
            call =>
                call.SendAsync(
                    TestJson.Quoted(
                        $"{{'choices': [{{'message': {{'tool_calls': [{{'id': 'c', 'function': {call.Body.At("tool_choice.function")}}}]}}}}]}}"
                    )
                )
        );
        var answer = await AskAsync(
            $"'tools': [{{'name': '{name}', 'input_schema': {{}}}}], 'tool_choice': {{'type': 'tool', 'name': '{name}'}}"
        );
        Assert.Equal((name, 64), (answer["content.0.name"], Fake.Calls[0].Body.At("tools.0.function.name").Text()!.Length));
    }

    [Theory, InlineData(Gpt), InlineData(Claude)]
    public async Task An_output_format_is_checked_and_repaired(string model)
    {
        await UseAsync(model);
        Fake.Say(model, "{}", $"```json\n{Json}\n```");
        var answer = await AskAsync(
            "'output_config': {'format': {'type': 'json_schema', 'schema': {'type': 'object', 'required': ['n']}}}"
        );
        Assert.Equal((Json, "m0:invalid_output m0:success"), (answer["content.0.text"], answer.Attempts));
        Assert.Equal(3, Fake.Calls[^1].Body.Get("messages").GetArrayLength());
    }

    [Theory]
    [InlineData("'tools': [{'type': 'web_search_20250305', 'name': 's'}], 'tool_choice': {'type': 'tool', 'name': 's'}")]
    [InlineData("'messages': [{'role': 'user', 'content': [{'type': 'document', 'source': {'type': 'file', 'file_id': 'f'}}]}]")]
    public async Task What_only_claude_can_do_goes_only_to_claude(string fields)
    {
        await UseAsync(Gpt, Claude);
        Fake.Say(Claude, "ok");
        Assert.Equal("m1:success", (await AskAsync(fields)).Attempts);
        Assert.Contains("Only Claude", (await AskAsync($"{fields}, 'model': 'm0'")).Expect(400)["error.message"]);
    }

    [Fact]
    public async Task A_large_output_limit_gives_way_to_a_small_window()
    {
        await ConfigureAsync("'models': [{'id': 'a', 'context_window': 8000}]");
        (await AskAsync("'max_tokens': 32000")).Expect(200);
        Assert.InRange(Fake.Calls[0].Body.Get("max_tokens").GetInt32(), 7000, 7990);
    }

    [Fact]
    public async Task An_output_limit_that_an_unknown_model_refuses_is_halved()
    {
        Fake.Script(
            "a",
            call =>
                call.Body.Get("max_tokens").Count() > 8192
                    ? call.FailAsync(400, "invalid_value", "max_tokens is too large.")
                    : call.AnswerAsync("ok")
        );
        Assert.Equal("a", (await AskAsync("'max_tokens': 128000"))["model"]);
        Assert.Equal(["128000", "16384", "8192"], Fake.Calls.Select(call => call.Body.Get("max_tokens").ToString()));
    }

    [Theory, InlineData(Gpt, "system"), InlineData("mistral-small-2603", "user")]
    public async Task A_final_system_message_has_the_role_that_the_model_takes(string model, string role)
    {
        await UseAsync(model);
        (await AskAsync($"'messages': [{Question}, {{'role': 'system', 'content': 'Note.'}}]")).Expect(200);
        Expect.Json($"{{'role': '{role}', 'content': 'Note.'}}", Fake.Calls[0].Body.At("messages.1"));
    }

    [Fact]
    public async Task A_route_catches_claudes_names()
    {
        await ConfigureAsync("'routes': {'claude-*': {'models': ['b']}}");
        Assert.Equal("b", (await AskAsync("'model': 'claude-opus-5-5'"))["model"]);
        (await Admin.PostAsync("/v1/messages/count_tokens", Body("'model': 'claude-opus-5-5'"))).Expect(200);
    }

    [Fact]
    public async Task A_clients_reminders_do_not_set_the_query_type()
    {
        const string Reminder =
            "{'type': 'text', 'text': '<system-reminder>Write a Python function, fix the bug, refactor the code and run the unit tests.</system-reminder>'}";
        const string Task = $"{{'role': 'user', 'content': [{Reminder}, {{'type': 'text', 'text': 'Translate to French: good morning'}}]}}";
        const string Call = "{'role': 'assistant', 'content': [{'type': 'tool_use', 'id': 'c', 'name': 'f', 'input': {}}]}";
        const string Result = $"{{'role': 'user', 'content': [{{'type': 'tool_result', 'tool_use_id': 'c'}}, {Reminder}]}}";
        Assert.Equal("translation", (await AskAsync($"'messages': [{Task}]")).Header("x-router-query-type"));
        Assert.Equal(
            "translation",
            (await AskAsync($"'messages': [{Task}{string.Concat(Enumerable.Repeat($", {Call}, {Result}", 10))}]")).Header(
                "x-router-query-type"
            )
        );
    }
}
