using FunctionsRouter.Cli.Simulation;
using Json.Schema;

namespace FunctionsRouter.Tests.Responses;

public class ResponseOutputTests(RouterFixture fixture) : ResponseTest(fixture)
{
    private const string Logprobs =
        "'logprobs': {'content': [{'token': 'Hi', 'logprob': -1, 'bytes': null, 'top_logprobs': [{'token': 'Ho', 'logprob': -2}]}]},";

    private static readonly string Everything =
        "'reasoning_content': 'Hm.', 'content': 'Hi', 'refusal': 'No.', 'citations': [{'id': 'd1'}], "
        + "'annotations': [{'type': 'url_citation', 'url_citation': {'url': 'https://example.com', 'title': 't', 'start_index': 0, 'end_index': 2}}], "
        + "'images': [{'type': 'image_url', 'image_url': {'url': 'data:image/png;base64,eA=='}}], "
        + $"'tool_calls': [{Call(0, "f", "")}, {Call(1, "mcp__mail__send", "{'to': 1}")}, {Call(2, "apply_patch", "{'input': 'a b'}")}, {Call(3, "tool_search", "{'query': 'q'}")}]";

    [Theory, MemberData(nameof(Ways))]
    public async Task All_of_an_answer_becomes_items_which_are_stored_as_they_were_sent(string way)
    {
        Answer(Everything, "tool_calls", Logprobs);

        var response = await FinishedAsync(way, CodexTools);

        var output = response.Get("output");
        Assert.Equal(
            [
                "reasoning",
                "message",
                "message",
                "image_generation_call",
                "function_call",
                "function_call",
                "custom_tool_call",
                "tool_search_call",
            ],
            output.Each("type")
        );
        string[] paths =
        [
            "0.summary.0.text",
            "1.content.0.text",
            "1.content.0.annotations.0.url",
            "1.content.0.logprobs.0.top_logprobs.0.token",
            "2.content.0.refusal",
            "3.result",
            "4.arguments",
            "5.namespace",
            "5.name",
            "5.call_id",
            "6.input",
            "7.arguments.query",
        ];
        Assert.Equal(
            "Hm. Hi https://example.com Ho No. eA== {} mcp__mail send c1 a b q",
            string.Join(' ', paths.Select(path => output.At(path)))
        );
        Assert.Equal(
            ("completed", "a", "d1"),
            (response.Get("status").Text(), response.Get("model").Text(), response.At("provider_fields.message.citations.0.id").Text())
        );
        Expect.Json(
            "{'input_tokens': 7, 'input_tokens_details': {'cached_tokens': 3, 'cache_write_tokens': 0}, 'output_tokens': 5, 'output_tokens_details': {'reasoning_tokens': 2}, 'total_tokens': 12}",
            response.Get("usage")
        );
        Assert.Contains("web_search", response.At("router.attempts.0.adjustments").ToString());
        Assert.True(JsonElement.DeepEquals(response, (await Admin.GetAsync($"/v1/responses/{response.Get("id")}")).Json));
    }

    [Theory, MemberData(nameof(Ways))]
    public async Task A_failure_before_any_output_goes_unseen_and_the_output_limit_is_told(string way)
    {
        Fake.Fail("a", FaultKind.ErrorEvent);
        var response = await FinishedAsync(way);
        Assert.Equal("This is a simulated answer from b.", response.At("output.0.content.0.text").Text());

        await ConfigureAsync("'models': [{'id': 'short', 'model': 'a'}]");
        Answer("'content': 'Once upon'", "length");
        response = await FinishedAsync(way);
        Assert.Equal(
            "incomplete incomplete max_output_tokens",
            $"{response.Get("status")} {response.At("output.0.status")} {response.At("incomplete_details.reason")}"
        );
    }

    [Theory, MemberData(nameof(Ways))]
    public async Task A_structured_answer_is_text(string way)
    {
        Fake.Say("a", """{"n":3}""");

        var response = await FinishedAsync(way, "'text': {'format': {'type': 'json_schema', 'name': 'n', 'schema': {'required': ['n']}}}");

        Assert.Equal("""{"n":3}""", response.At("output.0.content.0.text").Text());
    }

    [Theory, MemberData(nameof(Ways))]
    public async Task A_named_route_brings_its_models_and_parameters(string way)
    {
        await ConfigureAsync("'routes': {'desk': {'models': ['b'], 'parameters': {'response_format': 'json'}}}");
        Fake.Say("b", """{"n":3}""");

        var response = await FinishedAsync(way, "'model': 'desk'");

        Assert.Equal(("b", """{"n":3}"""), (response.Get("model").Text(), response.At("output.0.content.0.text").Text()));
    }

    [Fact]
    public async Task A_cached_answer_is_streamed_with_ids_of_its_own()
    {
        var first = await FinishedAsync("stream", "'router': {'cache': {'mode': 'cache_first'}}");
        var second = await FinishedAsync("stream", "'router': {'cache': {'mode': 'cache_first'}}");

        Assert.Single(Fake.Calls);
        Assert.Equal(first.At("output.0.content").ToString(), second.At("output.0.content").ToString());
        Assert.NotEqual(first.At("output.0.id").Text(), second.At("output.0.id").Text());
    }

    [Fact]
    public async Task A_stream_that_breaks_ends_with_an_error_and_then_a_failed_response()
    {
        Fake.Fail("a", FaultKind.Cut);

        var stream = await CreateAsync("'stream': true, 'router': {'stream_recovery': 'error'}");

        var (response, error) = (EventOrder.Check(stream), stream.Events[^2]);
        Assert.Equal(
            "stream_broken stream_broken provider_error",
            $"{error.Get("code")} {error.At("error.code")} {error.At("error.type")}"
        );
        Assert.Equal(
            "failed server_error incomplete",
            $"{response.Get("status")} {response.At("error.code")} {response.At("output.0.status")}"
        );
        Assert.Equal("failed", (await Admin.GetAsync($"/v1/responses/{response.Get("id")}"))["status"]);
    }

    [Fact]
    public Task Calls_whose_pieces_come_in_any_order_are_streamed_one_after_another() =>
        Seeded.CheckAsync(
            25,
            async random =>
            {
                var arguments = Enumerable.Range(0, 3).Select(at => random.Pick("", $$"""{"a":{"b":{{at}}},"c":"}"}""")).ToList();
                var left = arguments.ConvertAll(text => new Queue<char[]>(text.Chunk(random.Next(1, 12)).Prepend([])));
                Fake.Script(
                    "a",
                    async call =>
                    {
                        for (var begun = 0; left.Exists(pieces => pieces.Count > 0); )
                        {
                            var index = random.Next(Math.Min(begun + 1, left.Count));
                            var name = index == begun ? $"f{begun++}" : null;
                            await call.DeltaAsync(
                                left[index].TryDequeue(out var piece)
                                    ? new { tool_calls = new[] { new { index, function = new { name, arguments = new string(piece) } } } }
                                    : new { content = "Text." }
                            );
                        }

                        await call.DeltaAsync(new { }, "tool_calls");
                    }
                );

                var calls = (await FinishedAsync("stream", "'store': false"))
                    .Get("output")
                    .Items()
                    .Where(item => item.Get("call_id").Exists());

                Assert.Equal(arguments.Select(text => text == "" ? "{}" : text), calls.Select(call => call.Get("arguments").Text()));
            }
        );

    [Fact]
    public async Task Responses_events_and_lists_fit_the_specification()
    {
        var document = JsonElement.Parse(File.ReadAllBytes(Expect.PathFrom("ROUTER_TEST_OPENAI_SPEC")), new() { MaxDepth = 128 });
        var (ofResponse, ofEvent, ofList) = (Named("Response"), Named("ResponseStreamEvent"), Named("ResponseItemList"));
        JsonSchema Named(string name) => Expect.Schema(document, $"#/components/schemas/{name}");
        Answer(Everything, "tool_calls", Logprobs);

        var whole = await CreateAsync($"{CodexTools}, 'text': {{'format': {{'type': 'json_schema', 'schema': {{}}}}}}");
        var events = (await CreateAsync($"{CodexTools}, 'stream': true")).Events;
        events.AddRange((await CreateAsync("'stream': true, 'background': true")).Events.Take(3));
        Answer("'content': 'A summary.'");
        const string Conversation = "{'role': 'system', 'content': 'Be brief.'}, {'role': 'user', 'content': 'hello'}";
        events.AddRange((await CreateAsync($"'stream': true, 'input': [{Conversation}, {{'type': 'compaction_trigger'}}]")).Events);
        var compacted = await Admin.PostAsync("/v1/responses/compact", $"{{'model': 'auto', 'input': [{Conversation}]}}");
        Expect.Conforms(Named("CompactResource"), compacted.Json);
        Fake.Script("a", call => call.AnswerAsync(new(), FaultKind.Cut));
        events.AddRange((await CreateAsync("'stream': true, 'router': {'stream_recovery': 'error'}")).Events);

        Expect.Conforms(ofResponse, whole.Json);
        Expect.Conforms(ofList, (await Admin.GetAsync($"/v1/responses/{whole["id"]}/input_items")).Json);
        Assert.Contains(events, item => item.Get("type").Is("error"));
        Assert.All(events, item => Expect.Conforms(ofEvent, item));
    }
}
