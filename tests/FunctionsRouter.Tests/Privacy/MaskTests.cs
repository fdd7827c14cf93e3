using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Privacy;

public class MaskTests(RouterFixture fixture) : PrivacyTest(fixture)
{
    private const string Messages = $"'model': 'a', 'max_tokens': 2000, 'messages': [{{'role': 'user', 'content': 'Mail {Email}'}}]";
    private const string Input = $"'model': 'a', 'input': 'Mail {Email}'";
    private const string Tools = "'tools': [{'type': 'function', 'function': {'name': 'send', 'parameters': {'type': 'object'}}}]";

    public static TheoryData<string, string, bool> Ways =>
        [
            .. from provider in new[]
            {
                "'cors': {}",
                Claude,
                OverResponses,
                "'providers': {'p': {'kind': 'gemini', 'base_url': 'URL', 'api_key_env': 'FAKE_API_KEY'}}",
            }
            from route in new[] { "chat/completions", "messages", "responses" }
            from streams in new[] { false, true }
            select (provider, route, streams),
        ];

    [Theory, MemberData(nameof(Ways))]
    public async Task The_value_comes_back_in_every_format(string provider, string route, bool streams)
    {
        await ConfigureAsync($"{Mask}, {provider}");
        Fake.Script(Behaviour.AnyModel, call => call.AnswerAsync($"To {PlaceholderIn(call)}. E"));
        if (provider != OverResponses)
        {
            Echo();
        }

        var answer = (
            await Admin.PostAsync(
                $"/v1/{route}",
                $"{{{(route == "responses" ? Input : Messages)}, 'stream': {(streams ? "true" : "false")}}}"
            )
        ).Expect(200);

        var text = (route, streams) switch
        {
            ("messages", true) => string.Concat(answer.Events.Select(item => item.At("delta.text").Text())),
            ("messages", false) => answer["content.0.text"],
            ("responses", true) => string.Concat(answer.Events.Select(item => item.Get("delta").Text())),
            ("responses", false) => answer["output.0.content.0.text"],
            _ => streams ? answer.Streamed : answer["choices.0.message.content"],
        };
        Assert.Equal($"To {Email}. E", text);
        Assert.DoesNotContain(Email, Sent);
        Assert.DoesNotContain("EMAIL_", answer.Text);
        Assert.Contains("masked 1 email", answer.Text);
        Assert.DoesNotContain("rewritten", answer.Text);
    }

    [Theory]
    [InlineData(
        "'cors': {}",
        "chat/completions",
        """
            'user': '#', 'metadata': {'#': '#'}, 'stop': ['#'], 'prediction': {'type': 'content', 'content': '#'},
            'tools': [{'type': 'function', 'function': {'name': 'f', 'description': '#', 'parameters': {'type': 'object', 'properties': {'a': {'enum': ['#']}}}}}],
            'messages': [{'role': 'system', 'content': '#'}, {'role': 'user', 'content': [{'type': 'text', 'text': '#'}]},
            {'role': 'assistant', 'tool_calls': [{'id': 'c', 'type': 'function', 'function': {'name': 'f', 'arguments': '{\"a\": \"ann\\u0040example.org\", \"n\": 4111111111111111}'}}]},
            {'role': 'tool', 'tool_call_id': 'c', 'content': '{\"a\": \"to\\n#\"}'}]
            """
    )]
    [InlineData(
        Claude,
        "messages",
        """
            'max_tokens': 9, 'metadata': {'user_id': '#'}, 'system': [{'type': 'text', 'text': '#'}], 'tools': [{'name': 'f', 'description': '#', 'input_schema': {'type': 'object'}}],
            'messages': [{'role': 'user', 'content': [{'type': 'document', 'title': '#', 'source': {'type': 'text', 'media_type': 'text/plain', 'data': '#'}}]},
            {'role': 'assistant', 'content': [{'type': 'thinking', 'thinking': '#', 'signature': 'old'}, {'type': 'tool_use', 'id': 'toolu_1', 'name': 'f', 'input': {'a': '#'}}]},
            {'role': 'user', 'content': [{'type': 'tool_result', 'tool_use_id': 'toolu_1', 'content': '#'}]}]
            """
    )]
    [InlineData(
        OverResponses,
        "responses",
        """
            'instructions': '#', 'safety_identifier': '#', 'tools': [{'type': 'function', 'name': 'f', 'description': '#'}],
            'input': [{'role': 'user', 'content': '#'}, {'type': 'function_call', 'call_id': 'c', 'name': 'f', 'arguments': '{\"a\": \"#\"}'}, {'type': 'function_call_output', 'call_id': 'c', 'output': '#'}]
            """
    )]
    [InlineData("'cors': {}", "route", "'query': 'Sum up.', 'documents': [{'name': '#', 'data': 'TWFpbCBhbm5AZXhhbXBsZS5vcmc='}]")]
    public async Task No_part_of_a_request_holds_a_value(string provider, string route, string body)
    {
        await ConfigureAsync($"{Mask}, {provider}");
        (await Admin.PostAsync($"/v1/{route}", $"{{'model': 'a', {body.Replace("#", Email)}}}")).Expect(200);

        Assert.Contains("[EMAIL_", Sent);
        Assert.DoesNotMatch("example.org|41111111|\"old\"", Sent);
    }

    [Fact]
    public async Task A_text_file_is_masked_and_a_picture_is_left_as_it_is()
    {
        await ConfigureAsync("'privacy': {'action': 'mask', 'patterns': {'code': 'AAAA'}}");
        var picture = $"data:image/png;base64,{Convert.ToBase64String(new byte[300])}";
        var parts =
            $"{{'type': 'file', 'file': {{'filename': 'a.txt', 'file_data': 'data:text/plain;base64,TWFpbCBhbm5AZXhhbXBsZS5vcmc='}}}}, {{'type': 'image_url', 'image_url': {{'url': '{picture}'}}}}";

        var answer = (
            await Admin.PostAsync("/v1/chat/completions", $"{{'model': 'a', 'messages': [{{'role': 'user', 'content': [{parts}]}}]}}")
        ).Expect(200);

        Assert.Contains("masked 1 email.", answer.Text);
        Assert.Contains(picture, Sent);
        Assert.DoesNotMatch("TWFpbCBhbm5A|example.org", Sent);
    }

    [Fact]
    public async Task Streamed_arguments_stay_JSON_whatever_the_value_holds()
    {
        await ConfigureAsync("""'privacy': {'action': 'mask', 'patterns': {'login': 'CORP.tom'}}""");
        Fake.Script(
            "a",
            async call =>
            {
                await call.DeltaAsync(
                    TestJson.Parse("{'tool_calls': [{'index': 0, 'id': 'c', 'function': {'name': 'send', 'arguments': ''}}]}")
                );
                foreach (var arguments in Pieces($$"""{"to": "{{PlaceholderIn(call)}}"}"""))
                {
                    await call.DeltaAsync(new { tool_calls = new[] { new { index = 0, function = new { arguments } } } });
                }

                await call.DeltaAsync(new { }, "tool_calls");
            }
        );

        var answer = await Admin.PostAsync(
            "/v1/chat/completions",
            $$"""{'model': 'a', 'stream': true, {{Tools}}, 'messages': [{'role': 'user', 'content': 'As CORP\\tom'}]}"""
        );

        Assert.Equal(
            """{"to": "CORP\\tom"}""",
            string.Concat(answer.Events.Select(item => item.At("choices.0.delta.tool_calls.0.function.arguments").Text()))
        );
    }

    [Fact]
    public async Task A_call_streamed_by_the_Responses_API_has_its_value_in_the_deltas_and_the_item()
    {
        await ConfigureAsync($"{Mask}, {OverResponses}");
        Fake.Script(
            "a",
            call =>
            {
                var whole = $$"""{"to": "{{PlaceholderIn(call)}}"}""";
                object Item(string arguments) =>
                    new
                    {
                        type = "function_call",
                        id = "fc_1",
                        call_id = "c",
                        name = "send",
                        arguments,
                    };
                return SendAsync(
                    call,
                    [
                        new
                        {
                            type = "response.output_item.added",
                            output_index = 0,
                            item = Item(""),
                        },
                        .. Pieces(whole[..^6])
                            .Select(delta => new
                            {
                                type = "response.function_call_arguments.delta",
                                output_index = 0,
                                delta,
                            }),
                        new
                        {
                            type = "response.output_item.done",
                            output_index = 0,
                            item = Item(whole),
                        },
                        new { type = "response.completed", response = new { output = new[] { Item(whole) } } },
                    ]
                );
            }
        );

        var answer = await Admin.PostAsync(
            "/v1/responses",
            $"{{{Input}, 'stream': true, 'tools': [{{'type': 'function', 'name': 'send'}}]}}"
        );

        Assert.Equal($$"""{"to": "{{Email}}"}""", string.Concat(answer.Events.Select(item => item.Get("delta").Text())));
        Assert.DoesNotContain("EMAIL_", answer.Text);
    }

    [Fact]
    public async Task Signed_thinking_goes_back_to_Claude_as_it_came()
    {
        await ConfigureAsync($"{Mask}, {Claude}");
        static object Event(string json) => TestJson.Parse(json);
        Fake.Script(
            "a",
            call =>
                SendAsync(
                    call,
                    [
                        Event("{'type': 'message_start', 'message': {'role': 'assistant', 'content': [], 'usage': {'input_tokens': 1}}}"),
                        Event("{'type': 'content_block_start', 'index': 0, 'content_block': {'type': 'thinking', 'thinking': ''}}"),
                        new
                        {
                            type = "content_block_delta",
                            index = 0,
                            delta = new { type = "thinking_delta", thinking = PlaceholderIn(call)[1..^1] },
                        },
                        Event("{'type': 'content_block_delta', 'index': 0, 'delta': {'type': 'signature_delta', 'signature': 'signed'}}"),
                        Event("{'type': 'content_block_stop', 'index': 0}"),
                        Event(
                            "{'type': 'content_block_start', 'index': 1, 'content_block': {'type': 'tool_use', 'id': 'toolu_1', 'name': 'send', 'input': {}}}"
                        ),
                        .. Pieces($$"""{"to": "{{PlaceholderIn(call)}}"}""")
                            .Select(partial_json => new
                            {
                                type = "content_block_delta",
                                index = 1,
                                delta = new { type = "input_json_delta", partial_json },
                            }),
                        Event("{'type': 'content_block_stop', 'index': 1}"),
                        Event("{'type': 'message_delta', 'delta': {'stop_reason': 'tool_use'}, 'usage': {'output_tokens': 1}}"),
                    ]
                )
        );

        var first = await Admin.PostAsync("/v1/messages", $"{{{Messages}, 'stream': true}}");
        string Joined(string field) => string.Concat(first.Events.Select(item => item.At($"delta.{field}").Text()));
        var turn =
            $"{{'role': 'assistant', 'content': [{{'type': 'thinking', 'thinking': '{Joined("thinking")}', 'signature': 'signed'}}, {{'type': 'tool_use', 'id': 'toolu_1', 'name': 'send', 'input': {Joined("partial_json")}}}]}}";
        var result = "{'role': 'user', 'content': [{'type': 'tool_result', 'tool_use_id': 'toolu_1', 'content': 'Sent.'}]}";
        (await Admin.PostAsync("/v1/messages", $"{{{Messages[..^1]}, {turn}, {result}], 'stream': true}}")).Expect(200);

        var (placeholder, back) = (PlaceholderIn(Fake.Calls[0]), Fake.Calls[1].Body.At("messages.1.content"));
        Assert.Equal($$"""{"to": "{{Email}}"}""", Joined("partial_json"));
        Expect.Json($"{{'type': 'thinking', 'thinking': '{placeholder[1..^1]}', 'signature': 'signed'}}", back[0]);
        Assert.Equal(placeholder, back.At("1.input.to").Text());
    }

    [Fact]
    public async Task A_schema_judges_the_answer_with_its_values_and_a_second_try_is_masked()
    {
        await ConfigureAsync(Mask);
        Fake.Script("a", call => call.AnswerAsync($$"""{"{{(Fake.Calls.Count == 1 ? "from" : "to")}}": "{{PlaceholderIn(call)}}"}"""));

        var answer = await Admin.RouteAsync(
            $"'response_format': {{'type': 'object', 'required': ['to'], 'properties': {{'to': {{'const': '{Email}'}}}}}}",
            Email
        );

        Assert.Equal(("a:invalid_output a:success", Email), (answer.Attempts, answer["answer.to"]));
        Assert.DoesNotContain(Email, Sent + answer["attempts"]);
    }

    [Fact]
    public async Task A_placeholder_is_the_same_in_each_turn_and_means_nothing_to_another_caller()
    {
        await ConfigureAsync($"{Mask}, 'cache': {{'mode': 'cache_first'}}");
        Echo("#");
        var (one, other) = (await Admin.NewKeyAsync(), await Admin.NewKeyAsync());
        var first = await one.PostAsync("/v1/responses", $"{{{Input}}}");
        await one.PostAsync("/v1/responses", $"{{'model': 'a', 'input': '{Card}', 'previous_response_id': '{first["id"]}'}}");
        var placeholder = PlaceholderIn(Fake.Calls[0]);

        Assert.Equal($"Mail {placeholder}\n{placeholder}\n[CARD_", Fake.Calls[1].Prompt[..^9]);
        Assert.Equal(placeholder, (await other.RouteAsync(query: $"{placeholder} {Email}"))["answer"]);
        Assert.Equal(placeholder, (await one.RouteAsync(query: $"{placeholder} {Email}"))["answer"]);
        Assert.Equal(
            "bob@example.org",
            (await other.PostAsync("/v1/responses", $"{{{Input.Replace("ann", "bob")}}}"))["output.0.content.0.text"]
        );
        Assert.DoesNotContain("example.org", Sent);
    }

    [Theory]
    [InlineData("route", "mapreduce")]
    [InlineData("runs", "mapreduce")]
    [InlineData("route", "refine")]
    [InlineData("runs", "refine")]
    public async Task A_reduction_never_cuts_through_a_value(string route, string method)
    {
        await ConfigureAsync($"{Mask}, 'models': [{{'id': 'a', 'context_window': 2000}}]");
        Echo(method == "refine" ? string.Join(' ', Enumerable.Repeat("#", 200)) : "#");
        var body =
            $"{{'query': 'Which card?', 'on_overflow': '{method}', 'documents': ['{string.Concat(Enumerable.Repeat($"{Card} and ", 700))}']}}";

        var answer = route == "runs" ? (await Admin.RunAsync(body))["result.answer"] : (await Admin.PostAsync("/v1/route", body))["answer"];

        Assert.StartsWith(Card, answer);
        Assert.True(Fake.Calls.Count > 2);
        Assert.DoesNotMatch(@"\b[14]?111\b", Sent);
    }

    [Fact]
    public async Task Excerpts_for_the_classifier_and_the_judge_hold_no_part_of_a_value()
    {
        await ConfigureAsync($"{Mask}, 'classification': {{'method': 'llm', 'model': 'b'}}");
        Fake.Say("b", """{"query_type": "general", "pass": true}""");

        (await Admin.RouteAsync("'evaluator': {'model': 'b'}", string.Concat(Enumerable.Repeat($"{Card} and ", 700)))).Expect(200);

        Assert.Equal("b a b", Fake.Called);
        Assert.DoesNotMatch(@"\b4111|111\b", Sent);
    }

    [Fact]
    public async Task A_cut_stream_is_carried_on_without_a_part_of_a_value()
    {
        await ConfigureAsync(Mask);
        Fake.Script("a", call => SendAsync(call, [call.Format.Word($"The card {PlaceholderIn(call)} is now {PlaceholderIn(call)[..5]}")]));
        Fake.Script("b", call => call.AnswerAsync($"{PlaceholderIn(call)} is now blocked."));

        var answer = await Admin.PostAsync(
            "/v1/chat/completions",
            $"{{'model': 'auto', 'stream': true, 'router': {{'stream_recovery': 'continue'}}, 'messages': [{{'role': 'user', 'content': '{Card}'}}]}}"
        );

        Assert.Equal($"The card {Card} is now blocked.", answer.Streamed);
        Assert.DoesNotMatch(@"\b[14]?111\b", Sent);
    }
}
