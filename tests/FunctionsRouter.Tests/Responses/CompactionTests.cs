namespace FunctionsRouter.Tests.Responses;

public class CompactionTests(RouterFixture fixture) : ResponseTest(fixture)
{
    private const string Trigger = "{'type': 'compaction_trigger'}";
    private const string Next = "{'role': 'user', 'content': 'Go on.'}";
    private const string History =
        "{'role': 'developer', 'content': 'Be brief.'}, {'role': 'user', 'content': 'Mend it.'}, "
        + "{'type': 'function_call', 'call_id': 'c1', 'name': 'f', 'arguments': '{}'}, {'type': 'function_call_output', 'call_id': 'c1', 'output': 'ok'}";

    [Theory]
    [InlineData("plain")]
    [InlineData("stream")]
    public async Task A_trigger_gives_one_item_and_a_chain_goes_on_from_that_alone(string way)
    {
        Answer("'reasoning_content': 'Hm.', 'content': 'It is half mended.'");

        var response = await FinishedAsync(
            way,
            $"{CodexTools}, 'tool_choice': 'required', 'text': {{'format': {{'type': 'json_object'}}}}, 'input': [{History}, {Trigger}]"
        );

        Assert.Equal(["compaction"], response.Get("output").Each("type"));
        Assert.Equal(("none", false), (Sent.Get("tool_choice").Text(), Sent.Get("response_format").Exists()));
        Assert.StartsWith("Summarize", Sent.At("messages.4.content").Text());

        (await CreateAsync($"'model': 'b', 'previous_response_id': '{response.Get("id")}', 'input': [{Next}]")).Expect(200);
        AssertGoesOnFromSummary();
    }

    [Fact]
    public async Task A_trigger_counts_when_it_comes_by_reference()
    {
        Answer("'content': 'It is half mended.'");
        var first = await CreateAsync($"'input': [{History}, {Trigger}]");
        var stored = (await Admin.GetAsync($"/v1/responses/{first["id"]}/input_items"))["data.0.id"];
        var reference = $"{{'type': 'item_reference', 'id': '{stored}'}}";

        var second = await FinishedAsync("plain", $"'input': [{History}, {reference}]");

        Assert.Equal(["compaction"], second.Get("output").Each("type"));
        (await CreateAsync($"'previous_response_id': '{second.Get("id")}', 'input': [{Next}]")).Expect(200);
        AssertGoesOnFromSummary();
        Assert.Equal("background", (await CreateAsync($"'input': [{History}, {reference}], 'background': true"))["error.param"]);
    }

    [Theory]
    [InlineData("/v1")]
    [InlineData("/openai")]
    [InlineData("/openai/v1")]
    public async Task The_route_gives_items_that_another_model_goes_on_from(string root)
    {
        Answer("'content': 'It is half mended.'");

        var compacted = (await Admin.PostAsync($"{root}/responses/compact", $"{{'model': 'auto', 'input': [{History}]}}")).Expect(200);

        Assert.Equal(("response.compaction", 12), (compacted["object"], compacted.Json.At("usage.total_tokens").Count()));
        (await Admin.GetAsync($"/v1/responses/{compacted["id"]}")).Expect(404);
        (await CreateAsync($"'model': 'b', 'input': [{string.Join(',', compacted.Json.Get("output").Items())}, {Next}]")).Expect(200);
        AssertGoesOnFromSummary();
    }

    [Theory]
    [InlineData("'content': 'It is ha'", "length")]
    [InlineData("'refusal': 'No.'", "stop")]
    public async Task Less_than_a_whole_summary_is_an_error(string message, string finish)
    {
        Answer(message, finish);
        var fields = $"'model': 'a', 'input': [{History}, {Trigger}]";

        Assert.Equal("invalid_model_output", (await CreateAsync(fields))["error.code"]);
        var failed = await FinishedAsync("stream", fields);
        Assert.Equal(("failed", 0), (failed.Get("status").Text(), failed.Get("output").GetArrayLength()));
    }

    [Theory]
    [InlineData("/compact", "'input': 'hello'", "model")]
    [InlineData("/compact", "'model': 'auto'", "input[0]")]
    [InlineData("/compact", "'model': 'auto', 'input': 5", "input")]
    [InlineData("/compact", "'model': 'auto', 'input': 'hello', 'stream': true", "stream")]
    [InlineData("", $"'input': [{Next}, {Trigger}, {Next}]", "input[1]")]
    [InlineData("", $"'input': [{Next}, {Trigger}], 'background': true", "background")]
    public async Task A_malformed_body_names_its_field(string route, string fields, string field)
    {
        Assert.Equal(field, (await Admin.PostAsync($"/v1/responses{route}", $"{{{fields}}}")).Expect(400)["error.param"]);
        Assert.Empty(Fake.Calls);
    }

    [Theory, MemberData(nameof(ResponseInputTests.ModelsWithTools), MemberType = typeof(ResponseInputTests))]
    public async Task Every_vendor_carries_on_and_compacts_a_tool_loop_that_Claude_began(string model)
    {
        await UseAsync("claude-sonnet-4-6");
        Fake.Script(
            "claude-sonnet-4-6",
            call =>
                call.SendAsync(
                    TestJson.Quoted(
                        $"{{'id': 'msg_1', 'type': 'message', 'role': 'assistant', 'stop_reason': 'tool_use', 'content': [{{'type': 'thinking', 'thinking': 'Hm.', 'signature': '{new string('s', 300)}'}}, "
                            + "{'type': 'tool_use', 'id': 'toolu_1', 'name': 'mcp__mail__send', 'input': {}}]}"
                    )
                )
        );
        const string Settings = CodexTools + ", 'reasoning': {'effort': 'medium'}";
        var begun = (await CreateAsync(Settings)).Expect(200);
        await UseAsync(model);
        var result = $"{{'type': 'function_call_output', 'call_id': '{begun["output.1.call_id"]}', 'output': 'ok'}}";
        var chained = $"{Settings}, 'previous_response_id': '{begun["id"]}'";

        Assert.Equal(Json, (await CreateAsync($"{chained}, 'input': [{result}]")).Expect(200)["output.0.content.0.text"]);
        Assert.EndsWith(Json, (await CreateAsync($"{chained}, 'input': [{result}, {Trigger}]")).Expect(200)["output.0.encrypted_content"]);
        Assert.Equal(3, Fake.Calls.Count);
    }

    private void AssertGoesOnFromSummary() =>
        Assert.Matches(
            @"(?s)^Be brief\.\|[^|]*summary[^|]*It is half mended\.\|Go on\.$",
            string.Join('|', Sent.Get("messages").Each("content"))
        );
}
