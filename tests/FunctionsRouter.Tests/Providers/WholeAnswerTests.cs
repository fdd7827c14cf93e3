using System.Text.RegularExpressions;

namespace FunctionsRouter.Tests.Providers;

public class WholeAnswerTests(RouterFixture fixture) : ScriptedAnswerTest(fixture)
{
    private const string Cached = "'cache': {'mode': 'cache_first'}";

    // Every value that begins with NEW is in a field that the router does not read, and must reach the caller.
    private static readonly Dictionary<string, (string Whole, string[] Events)> ByKind = new()
    {
        ["openai"] = (
            """
            {'top': 'NEW1', 'citations': ['NEW2'], 'usage': {'prompt_tokens': 1, 'more': 'NEW3'}, 'choices': [{'finish_reason': 'stop', 'verdict': 'NEW4', 'logprobs': {'content': [{'token': 'NEW5'}]},
              'message': {'content': [{'type': 'text', 'text': 'Hé you'}, {'type': 'image_url', 'image_url': {'url': 'NEW6'}}], 'video': {'url': 'NEW7'},
              'tool_calls': [{'id': 't', 'mark': 'NEW8', 'function': {'name': 'f', 'arguments': '{}', 'hint': 'NEW9'}}]}}]}
            """,
            [
                "{'top': 'NEW1', 'choices': []}",
                "{'choices': [{'delta': {}, 'logprobs': {'content': [{'token': 'NEW5'}]}}]}",
                "{'choices': [{'delta': {'content': 'Hé you'}}]}",
                "{'choices': [{'delta': {'images': [{'image_url': {'url': 'NEW6'}}], 'video': {'url': 'NEW7'}}}]}",
                "{'choices': [{'delta': {'tool_calls': [{'index': 0, 'id': 't', 'mark': 'NEW8', 'function': {'name': 'f'}}]}}]}",
                "{'choices': [{'delta': {'tool_calls': [{'index': 0, 'function': {'arguments': '{}', 'hint': 'NEW9'}}]}}]}",
                "{'choices': [{'delta': {}, 'finish_reason': 'stop', 'verdict': 'NEW4'}]}",
                "{'choices': [], 'citations': ['NEW2'], 'usage': {'prompt_tokens': 1, 'more': 'NEW3'}}",
            ]
        ),
        ["anthropic"] = (
            """
            {'type': 'message', 'top': 'NEW1', 'container': {'id': 'NEW2'}, 'stop_reason': 'end_turn', 'usage': {'input_tokens': 1, 'more': 'NEW3'}, 'content': [
              {'type': 'server_tool_use', 'input': {'query': 'NEW4'}}, {'type': 'text', 'text': 'Hé ', 'tone': 'NEW5'},
              {'type': 'text', 'text': 'you', 'citations': [{'url': 'NEW6', 'cited_text': 'NEW7'}]}]}
            """,
            [
                "{'type': 'message_start', 'message': {'top': 'NEW1', 'usage': {'input_tokens': 1, 'more': 'NEW3'}}}",
                "{'type': 'content_block_start', 'index': 0, 'content_block': {'type': 'server_tool_use', 'input': {}}}",
                @"{'type': 'content_block_delta', 'index': 0, 'delta': {'partial_json': '{\'query\': \'NE'}}",
                @"{'type': 'content_block_delta', 'index': 0, 'delta': {'partial_json': 'W4\'}'}}",
                "{'type': 'content_block_stop', 'index': 0}",
                "{'type': 'content_block_start', 'index': 1, 'content_block': {'type': 'text', 'text': ''}}",
                "{'type': 'content_block_delta', 'index': 1, 'delta': {'text': 'Hé ', 'tone': 'NEW5'}}",
                "{'type': 'content_block_stop', 'index': 1}",
                "{'type': 'content_block_start', 'index': 2, 'content_block': {'type': 'text', 'text': ''}}",
                "{'type': 'content_block_delta', 'index': 2, 'delta': {'citation': {'url': 'NEW6', 'cited_text': 'NEW7'}}}",
                "{'type': 'content_block_delta', 'index': 2, 'delta': {'text': 'you'}}",
                "{'type': 'content_block_stop', 'index': 2}",
                "{'type': 'message_delta', 'delta': {'stop_reason': 'end_turn', 'container': {'id': 'NEW2'}}}",
            ]
        ),
        ["gemini"] = (
            """
            {'top': 'NEW1', 'usageMetadata': {'promptTokenCount': 1, 'more': 'NEW2'}, 'candidates': [{'finishReason': 'STOP', 'logprobsResult': {'chosenCandidates': [{'token': 'NEW3'}]},
              'content': {'parts': [{'text': 'Hé you'}, {'executableCode': {'code': 'NEW4'}}, {'inlineData': {'mimeType': 'audio/wav', 'data': 'NEW5'}}]},
              'groundingMetadata': {'webSearchQueries': ['NEW7'], 'groundingChunks': [{'web': {'uri': 'NEW6'}}], 'groundingSupports': [{'segment': {'startIndex': 4, 'endIndex': 7}, 'groundingChunkIndices': [0]}]}}]}
            """,
            [
                "{'top': 'NEW1', 'candidates': [{'content': {'parts': [{'text': 'Hé you'}]}, 'logprobsResult': {'chosenCandidates': [{'token': 'NEW3'}]}}]}",
                "{'candidates': [{'content': {'parts': [{'executableCode': {'code': 'NEW4'}}, {'inlineData': {'mimeType': 'audio/wav', 'data': 'NEW5'}}]}}]}",
                "{'usageMetadata': {'promptTokenCount': 1, 'more': 'NEW2'}, 'candidates': [{'finishReason': 'STOP', 'groundingMetadata': {'webSearchQueries': ['NEW7'], "
                    + "'groundingChunks': [{'web': {'uri': 'NEW6'}}], 'groundingSupports': [{'segment': {'startIndex': 4, 'endIndex': 7}, 'groundingChunkIndices': [0]}]}}]}",
            ]
        ),
        ["cohere"] = (
            """
            {'top': 'NEW1', 'finish_reason': 'COMPLETE', 'usage': {'billed_units': {'input_tokens': 1}, 'more': 'NEW2'}, 'logprobs': [{'text': 'NEW3', 'logprobs': [-1]}],
             'message': {'tone': 'NEW4', 'content': [{'text': 'Hé you'}], 'citations': [{'start': 3, 'end': 6, 'sources': [{'id': 'NEW5', 'document': {'url': 'NEW6'}}]}]}}
            """,
            [
                "{'type': 'message-start', 'top': 'NEW1', 'delta': {'message': {'tone': 'NEW4'}}}",
                "{'type': 'content-delta', 'delta': {'message': {'content': {'text': 'Hé you'}}}, 'logprobs': {'text': 'NEW3', 'logprobs': [-1]}}",
                "{'type': 'citation-start', 'delta': {'message': {'citations': {'start': 3, 'end': 6, 'sources': [{'id': 'NEW5', 'document': {'url': 'NEW6'}}]}}}}",
                "{'type': 'message-end', 'delta': {'finish_reason': 'COMPLETE', 'usage': {'billed_units': {'input_tokens': 1}, 'more': 'NEW2'}}}",
            ]
        ),
    };

    [Theory]
    [MemberData(nameof(AnswerFixtures.Kinds), MemberType = typeof(AnswerFixtures))]
    public async Task Nothing_is_lost_on_any_path(string kind)
    {
        static string Marks(string text) => string.Join(' ', Regex.Matches(text, @"NEW\d").Select(mark => mark.Value).Distinct().Order());

        var (whole, events) = ByKind[kind];
        await ScriptAsync(kind, whole, events);
        var batch = await Admin.RunAsync("{'kind': 'batch', 'items': [{'query': 'hi'}]}");
        (string Path, HttpAnswer Answer)[] answers =
        [
            ("chat", await Admin.ChatAsync()),
            ("route", await Admin.RouteAsync()),
            ("buffered", await Admin.StreamAsync("'stream_recovery': 'buffer'", WithUsage)),
            ("stream", await Admin.StreamAsync(Cached, WithUsage)),
            ("cached", await Admin.ChatAsync("'router': {'cache': {'mode': 'cache_only'}}")),
            ("cached stream", await Admin.StreamAsync("'cache': {'mode': 'cache_only'}", WithUsage)),
            ("run", await Admin.RunAsync("{'query': 'hi'}")),
            ("batch", await Admin.GetAsync($"/v1/runs/{batch["id"]}/results")),
        ];
        Assert.All(answers, given => Assert.Equal((given.Path, Marks(whole)), (given.Path, Marks(given.Answer.Text))));
    }

    [Theory]
    [InlineData("anthropic")]
    [InlineData("gemini")]
    [InlineData("cohere")]
    public async Task A_cited_address_becomes_an_annotation_whose_range_counts_characters(string kind)
    {
        const string Expected =
            "[{'type': 'url_citation', 'url_citation': {'url': 'NEW6', 'title': '', 'start_index': 3, 'end_index': 6}}]";
        await ScriptAsync(kind, ByKind[kind].Whole, ByKind[kind].Events);
        Expect.Json(Expected, (await Admin.ChatAsync()).Json.At("choices.0.message.annotations"));
        Expect.Json(
            Expected,
            (await Admin.StreamAsync()).Events.Select(chunk => chunk.At("choices.0.delta.annotations")).Single(list => list.Exists())
        );
    }

    [Fact]
    public async Task A_JSON_answer_that_comes_as_an_object_is_its_text()
    {
        await ScriptAsync("openai", "{'choices': [{'message': {'content': {'age': 32}}}]}");
        Expect.Json("{'age': 32}", (await Admin.RouteAsync("'response_format': 'json'")).Json.Get("answer"));
    }

    [Fact]
    public async Task A_picture_alone_is_an_answer()
    {
        const string Picture =
            "{'candidates': [{'finishReason': 'STOP', 'content': {'parts': [{'inlineData': {'mimeType': 'image/png', 'data': 'AAAA'}}]}}]}";
        const string Images = "[{'type': 'image_url', 'image_url': {'url': 'data:image/png;base64,AAAA'}}]";
        await ScriptAsync("gemini", Picture, Picture);
        Expect.Json(Images, (await Admin.ChatAsync()).Json.At("choices.0.message.images"));
        Expect.Json(Images, (await Admin.StreamAsync()).Events[0].At("choices.0.delta.images"));
        Expect.Json(Images, (await Admin.RouteAsync()).Json.Get("images"));
    }

    [Fact]
    public async Task A_stream_of_audio_ends_with_its_expiry_and_joins_into_one_recording()
    {
        await ScriptAsync(
            "openai",
            "",
            "{'choices': [{'delta': {'audio': {'id': 'x', 'transcript': 'ha'}}}]}",
            "{'choices': [{'delta': {'audio': {'data': 'AQ==', 'transcript': 'ha'}}}]}",
            "{'choices': [{'delta': {'audio': {'data': 'Ag=='}}}]}",
            "{'choices': [{'delta': {'audio': {'expires_at': 7}}}]}"
        );
        var streamed = await Admin.StreamAsync(Cached);
        Assert.Equal((true, "stop"), (streamed.IsDone, Gist.Of(streamed).Finish));
        Expect.Json(
            "{'id': 'x', 'transcript': 'haha', 'data': 'AQI=', 'expires_at': 7}",
            (await Admin.RouteAsync(Cached)).Json.Get("audio")
        );
    }

    [Fact]
    public async Task Of_a_delta_and_a_growing_message_only_one_counts()
    {
        const string Last =
            "{'citations': ['x', 'y'], 'choices': [{'finish_reason': 'stop', 'delta': {'content': ''}, 'message': {'content': 'one two'}}]}";
        await ScriptAsync(
            "openai",
            Last,
            "{'citations': ['x'], 'choices': [{'delta': {'content': 'one'}, 'message': {'content': 'one'}}]}",
            "{'citations': ['x'], 'choices': [{'delta': {'content': ' two'}, 'message': {'content': 'one two'}}]}",
            Last
        );
        Assert.Equal(("one two", "one two"), ((await Admin.StreamAsync(Cached)).Streamed, (await Admin.RouteAsync())["answer"]));
        Expect.Json("['x', 'y']", (await Admin.RouteAsync(Cached)).Json.Get("citations"));
    }

    [Theory]
    [InlineData("'finish_reason': 'tool_calls', 'native_finish_reason': 'max_output_tokens'", "{", "length")]
    [InlineData("'finish_reason': 'tool_calls'", "{}", "tool_calls")]
    public async Task A_function_call_is_kept_beside_an_empty_custom_one_and_when_the_limit_cut_it(
        string ending,
        string arguments,
        string finish
    )
    {
        await ScriptAsync(
            "openai",
            $$$"""
            {'choices': [{ {{{ending}}}, 'message': {'tool_calls': [{'id': 't', 'custom': {'name': '', 'input': ''}, 'function': {'name': 'f', 'arguments': '{{{arguments}}}'}}]}}]}
            """
        );
        var answer = await Admin.RouteAsync();
        Assert.Equal(
            ("a:success", finish, arguments),
            (answer.Attempts, answer["finish_reason"], answer["tool_calls.0.function.arguments"])
        );
    }

    [Theory]
    [InlineData("{'choices': [], 'usage': {'prompt_tokens': 1}}", true)]
    [InlineData("{'choices': []}", false)]
    public async Task Without_a_finish_reason_a_stream_is_whole_only_if_usage_and_done_close_it(string last, bool isWhole)
    {
        await ScriptAsync("openai", "", "{'choices': [{'delta': {'content': 'hi'}}]}", last, "[DONE]");
        Assert.Equal(isWhole, (await Admin.StreamAsync()).IsDone);
    }

    [Fact]
    public async Task A_providers_field_cannot_pass_for_the_routers_and_every_choice_arrives()
    {
        await ScriptAsync(
            "openai",
            "{'cached': true, 'choices': [{'index': 0, 'message': {'content': 'x'}}, {'index': 1, 'message': {'content': 'y'}}]}"
        );
        var answer = await Admin.RouteAsync("'n': 2");
        Assert.Equal(
            ("False", "True", "y"),
            (answer["cached"], answer["provider_fields.completion.cached"], answer["choices.1.message.content"])
        );
    }
}
