using FunctionsRouter.Core.Responses;

namespace FunctionsRouter.Tests.Responses;

public class ResponseInputTests(RouterFixture fixture) : ResponseTest(fixture)
{
    private const string Picture = "data:image/png;base64,iVBORw0KGgo=";

    private const string Loop2 =
        "'input': [{'role': 'developer', 'content': [{'type': 'input_text', 'text': 'Be brief.'}]}, {'role': 'user', 'content': 'go'}, "
        + "{'type': 'reasoning', 'id': 'rs_1', 'summary': [], 'encrypted_content': 'opaque'}, "
        + "{'type': 'function_call', 'call_id': 'c0', 'namespace': 'mcp__mail', 'name': 'send', 'arguments': '{}'}, "
        + "{'type': 'message', 'role': 'assistant', 'content': [{'type': 'output_text', 'text': 'On it.'}]}, "
        + "{'type': 'custom_tool_call', 'call_id': 'c1', 'name': 'apply_patch', 'input': 'x'}, "
        + "{'type': 'function_call_output', 'call_id': 'c0', 'output': 'sent'}, {'role': 'user', 'content': 'hurry'}, "
        + "{'type': 'custom_tool_call_output', 'call_id': 'c1', 'output': [{'type': 'input_text', 'text': 'done'}]}]";

    public static TheoryData<string> ModelsWithTools => [.. Models.Keys.Where(name => name != "gpt-6-astra")];

    [Fact]
    public async Task Fields_and_parts_take_their_chat_form_and_those_of_the_response_stay_here()
    {
        Fake.Say("a", "{}");
        var answer = await CreateAsync(
            $$"""
            'instructions': 'Be brief.', 'max_output_tokens': 50, 'temperature': 0.5, 'reasoning': {'effort': 'low', 'summary': 'auto'},
            'text': {'verbosity': 'low', 'format': {'type': 'json_schema', 'name': 'n', 'strict': true, 'schema': {'type': 'object'} } },
            'include': ['reasoning.encrypted_content'], 'client_metadata': {'a': 'b'}, 'metadata': {'k': 'v'}, 'store': false, 'top_k': 3,
            'tools': [], 'tool_choice': 'auto', 'parallel_tool_calls': false,
            'input': [{'role': 'user', 'content': [{'type': 'input_text', 'text': 'See'}, {'type': 'input_image', 'image_url': '{{Picture}}', 'detail': 'low'},
              {'type': 'input_file', 'filename': 'a.pdf', 'file_data': 'data:application/pdf;base64,JVBERg=='}]}]
            """
        );

        Assert.Equal(("v", "Be brief.", "False"), (answer.Expect(200)["metadata.k"], answer["instructions"], answer["store"]));
        Expect.Json(
            $$"""
            {'model': 'a', 'max_completion_tokens': 50, 'temperature': 0.5, 'reasoning_effort': 'low', 'verbosity': 'low', 'top_k': 3,
             'response_format': {'type': 'json_schema', 'json_schema': {'name': 'n', 'strict': true, 'schema': {'type': 'object'} } },
             'messages': [{'role': 'system', 'content': 'Be brief.'}, {'role': 'user', 'content': [{'type': 'text', 'text': 'See'},
               {'type': 'image_url', 'image_url': {'url': '{{Picture}}', 'detail': 'low'} },
               {'type': 'file', 'file': {'filename': 'a.pdf', 'file_data': 'data:application/pdf;base64,JVBERg=='} }]}]}
            """,
            Sent
        );
    }

    [Fact]
    public async Task A_turn_s_text_and_calls_are_one_message_and_its_results_follow_at_once()
    {
        var answer = (await CreateAsync($"{CodexTools}, {Loop2}")).Expect(200);

        Assert.Equal(["developer", "user", "assistant", "tool", "tool", "user"], Sent.Get("messages").Each("role"));
        Assert.Equal(["Be brief.", "go", "On it.", "sent", "done", "hurry"], Sent.Get("messages").Each("content"));
        Assert.Equal(["mcp__mail__send", "apply_patch"], Sent.At("messages.2.tool_calls").Each("function.name"));
        Assert.Equal("""{"input":"x"}""", Sent.At("messages.2.tool_calls.1.function.arguments").Text());
        Assert.Equal(["f", "apply_patch", "tool_search", "mcp__mail__send"], Sent.Get("tools").Each("function.name"));
        Assert.Contains("start: PATCH", Sent.At("tools.1.function.description").Text());
        Assert.All(
            ["web_search", "custom", "encrypted_content"],
            word => Assert.Contains(AdjustmentsOf(answer), told => told.Contains(word))
        );
    }

    [Theory, MemberData(nameof(ModelsWithTools))]
    public async Task Every_vendor_takes_a_request_such_as_Codex_sends(string model)
    {
        await UseAsync(model);

        var answer = await CreateAsync(
            $"{CodexTools}, {Loop2}, 'instructions': 'You are an agent.', 'tool_choice': 'auto', 'parallel_tool_calls': true, 'store': false, "
                + "'stream': true, 'include': ['reasoning.encrypted_content'], 'reasoning': {'effort': 'medium'}, 'prompt_cache_key': 's1', 'client_metadata': {'a': 'b'}"
        );

        Assert.Equal(Json, EventOrder.Check(answer.Expect(200)).At("output.0.content.0.text").Text());
        Assert.Single(Fake.Calls);
    }

    [Fact]
    public async Task A_tool_s_picture_follows_its_result_and_tools_that_a_search_found_are_offered()
    {
        (
            await CreateAsync(
                $$"""
                'input': [{'role': 'user', 'content': 'go'}, {'type': 'tool_search_call', 'call_id': 's', 'execution': 'client', 'arguments': {'query': 'x'} },
                  {'type': 'tool_search_output', 'call_id': 's', 'tools': [{'type': 'namespace', 'name': 'a.b', 'tools': [{{Function}}]}]},
                  {'type': 'function_call', 'call_id': 'c', 'namespace': 'a.b', 'name': 'f', 'arguments': '{}'},
                  {'type': 'function_call_output', 'call_id': 'c', 'output': [{'type': 'input_image', 'image_url': '{{Picture}}'}]}]
                """
            )
        ).Expect(200);

        Assert.Equal(["user", "assistant", "tool", "assistant", "tool", "user"], Sent.Get("messages").Each("role"));
        Assert.Equal(Picture, Sent.At("messages.5.content.1.image_url.url").Text());
        Assert.Equal(["a_b__f"], Sent.Get("tools").Each("function.name"));
    }

    [Theory]
    [InlineData("{'type': 'function', 'name': 'send'}", "{'type': 'function', 'function': {'name': 'mcp__mail__send'}}", 4)]
    [InlineData("{'type': 'custom', 'name': 'apply_patch'}", "{'type': 'function', 'function': {'name': 'apply_patch'}}", 4)]
    [InlineData("{'type': 'allowed_tools', 'mode': 'required', 'tools': [{'type': 'function', 'name': 'f'}]}", "'required'", 1)]
    public async Task A_choice_of_tool_names_the_function_that_the_model_sees(string choice, string sent, int tools)
    {
        (await CreateAsync($"{CodexTools}, 'tool_choice': {choice}")).Expect(200);

        Expect.Json(sent, Sent.Get("tool_choice"));
        Assert.Equal(tools, Sent.Get("tools").GetArrayLength());
    }

    [Fact]
    public void Flat_names_are_valid_distinct_and_lead_back() =>
        Seeded.Check(
            300,
            random =>
            {
                string Name() => random.Pick("a", "b", "a__b", "a_", "é.x", new string('n', 60), new string('n', 100));
                var given = Enumerable
                    .Range(0, 6)
                    .Select(_ => (Space: random.Next(3) == 0 ? null : Name(), Name: Name().Replace("é.", "")))
                    .Distinct()
                    .ToList();
                var tools = new ToolSet(new());
                tools.Add(
                    given.Select(tool =>
                        TestJson.Parse($"{{'type': 'function', 'name': '{tool.Name}'}}") is var function && tool.Space is null
                            ? TestJson.Parse($"[{function}]")
                            : TestJson.Parse($"[{{'type': 'namespace', 'name': '{tool.Space}', 'tools': [{function}]}}]")
                    )
                );

                Assert.Equal(given.Count, tools.Functions.Count);
                Assert.All(tools.Functions.Keys, name => Assert.Matches("^[a-zA-Z0-9_-]{1,64}$", name));
                Assert.All(
                    given,
                    tool =>
                        Assert.Equal(
                            new(ItemTypes.FunctionCall, tool.Name, tool.Space),
                            tools.Names.Of(tools.Names.For(tool.Space, tool.Name))
                        )
                );
            }
        );

    [Fact]
    public Task No_value_in_any_place_makes_the_router_fail() =>
        Seeded.CheckBothWaysAsync(
            150,
            async random =>
            {
                static IEnumerable<JsonNode> Below(JsonNode node) =>
                    (node is JsonObject fields ? fields.Select(field => field.Value) : node as JsonArray ?? []).SelectMany(child =>
                        Below(child!).Append(child!)
                    );
                var body = JsonNode.Parse(
                    TestJson.Quoted(
                        $"{{{CodexTools}, {Loop2}, 'tool_choice': {{'type': 'function', 'name': 'f'}}, 'text': {{'format': {{'type': 'text'}}}}}}"
                    )
                )!;
                random.Pick([.. Below(body)]).ReplaceWith(JsonNode.Parse(random.Pick("null", "5", "true", "\"\"", "[]", "[null]", "{}")));

                var answer = await Admin.PostAsync("/v1/responses", body);

                Assert.True(answer.Status == 200 || answer.Status is 400 or 404 && answer["error.param"] != "", answer.Text);
                return answer.Status == 200;
            }
        );

    [Theory]
    [InlineData("'input': 5", "input")]
    [InlineData("'input': []", "input")]
    [InlineData("'input': ' '", "input")]
    [InlineData("'input': ['hi']", "input[0]")]
    [InlineData("'input': [{'type': 'nope'}]", "input[0].type")]
    [InlineData("'input': [{'role': 'robot', 'content': 'x'}]", "input[0].role")]
    [InlineData("'input': [{'role': 'user'}]", "input[0].content")]
    [InlineData("'input': [{'role': 'user', 'content': [{'type': 'input_text'}]}]", "input[0].content[0].text")]
    [InlineData("'input': [{'role': 'user', 'content': [{'type': 'input_image', 'image_url': {}}]}]", "input[0].content[0].image_url")]
    [InlineData("'input': [{'type': 'function_call', 'name': 'f', 'arguments': '{}'}]", "input[0].call_id")]
    [InlineData("'input': [{'type': 'function_call', 'call_id': 'c', 'name': 'f', 'arguments': '{}'}]", "input")]
    [InlineData("'input': [{'type': 'function_call_output', 'call_id': 'c', 'output': 'x'}]", "input[0].call_id")]
    [InlineData("'tools': [{'type': 'function', 'function': {'name': 'f'}}]", "tools[0].name")]
    [InlineData("'tools': [{'type': 'namespace', 'name': 'n', 'tools': [{'type': 'custom'}]}]", "tools[0].tools[0].name")]
    [InlineData("'tools': [{'type': 'web_search'}], 'tool_choice': 'required'", "tool_choice")]
    [InlineData(CodexTools + ", 'tool_choice': {'type': 'web_search'}", "tool_choice")]
    [InlineData(CodexTools + ", 'tool_choice': {'type': 'function', 'name': 'g'}", "tool_choice")]
    [InlineData("'text': {'format': {'type': 'json_schema'}}", "text.format.schema")]
    [InlineData("'text': {'format': {'type': 'json_schema', 'schema': {'type': 5}}}", "text.format")]
    [InlineData("'text': {'verbosity': 5}", "text.verbosity")]
    [InlineData("'include': [5]", "include")]
    [InlineData("'tools': [{'type': 'function', 'name': ''}]", "tools[0].name")]
    [InlineData("'max_output_tokens': 0", "max_output_tokens")]
    [InlineData("'temperature': 9", "temperature")]
    [InlineData("'store': 'no'", "store")]
    [InlineData("'stream': 1", "stream")]
    [InlineData("'messages': []", "messages")]
    [InlineData("'conversation': 'conv_1'", "conversation")]
    [InlineData("'local_only': true", "local_only")]
    [InlineData("'background': true, 'store': false", "background")]
    public async Task A_malformed_body_names_its_field(string fields, string param)
    {
        var answer = (await CreateAsync(fields)).Expect(400, "invalid_request");

        Assert.Equal(param, answer["error.param"]);
        Assert.Contains(param, answer["error.message"]);
        Assert.Empty(Fake.Calls);
    }
}
