using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Responses;

/// <summary>What has no place in the other format is told or kept, and an answer that was cut does not end its conversation.</summary>
public class ResponseLossTests(RouterFixture fixture) : ResponseTest(fixture)
{
    [Theory]
    [InlineData("'reasoning': {'summary': 'auto', 'context': 'all_turns'}", "reasoning.context")]
    [InlineData("'text': {'tone': 'dry'}", "text.tone")]
    [InlineData("'tools': [{'type': 'function', 'name': 'f', 'output_schema': {'type': 'object'}}]", "tools[].output_schema")]
    [InlineData("'input': [{'role': 'user', 'content': 'a', 'phase': 'commentary'}]", "input[].phase")]
    [InlineData("'input': [{'role': 'user', 'content': [{'type': 'input_text', 'text': 'a', 'weight': 2}]}]", "input[].content[].weight")]
    public async Task An_inner_field_that_is_left_out_is_told(string fields, string path) =>
        Assert.StartsWith($"'{path}' was left out", Assert.Single(AdjustmentsOf((await CreateAsync(fields)).Expect(200))));

    [Theory, MemberData(nameof(Ways))]
    public async Task What_no_item_can_hold_is_among_the_provider_s_fields(string way)
    {
        Answer(
            "'content': 'Hi', 'annotations': [{'type': 'file_citation', 'file_id': 'f1'}], 'images': [{'type': 'image_url', 'image_url': {'url': 'https://example.com/a.png'}}]"
        );

        var response = await FinishedAsync(way);

        Assert.Equal(["message"], response.Get("output").Each("type"));
        Assert.Equal("f1", response.At("provider_fields.message.annotations.0.file_id").Text());
        Assert.Equal("https://example.com/a.png", response.At("provider_fields.message.images.0.image_url.url").Text());
    }

    [Fact]
    public async Task A_citation_that_comes_after_its_message_has_closed_is_kept()
    {
        Fake.Script(
            "a",
            async call =>
            {
                await call.DeltaAsync(new { content = "Hi" });
                await call.DeltaAsync(new { tool_calls = new[] { TestJson.Parse(Call(0, "f")) } });
                await call.DeltaAsync(
                    new { annotations = TestJson.Parse("[{'type': 'url_citation', 'url_citation': {'url': 'u'}}]") },
                    "tool_calls"
                );
            }
        );

        Assert.Equal("u", (await FinishedAsync("stream")).At("provider_fields.message.annotations.0.url_citation.url").Text());
    }

    [Fact]
    public async Task A_broken_stream_is_stored_as_it_was_sent()
    {
        Fake.Fail("a", FaultKind.Cut);

        var sent = await FinishedAsync("stream", "'router': {'stream_recovery': 'error'}");

        Assert.NotEmpty(sent.At("output.0.content.0.text").ToString());
        Assert.True(JsonElement.DeepEquals(sent, (await Admin.GetAsync($"/v1/responses/{sent.Get("id")}")).Json));
    }

    [Theory, MemberData(nameof(Ways))]
    public async Task A_chain_goes_on_after_a_call_that_was_cut(string way)
    {
        Answer($"'content': 'Wait.', 'tool_calls': [{Call(0, "f", "{'a': ")}]", "length");
        var cut = await FinishedAsync(way, $"'tools': [{Function}]");

        var next = (await CreateAsync($"'model': 'b', 'previous_response_id': '{cut.Get("id")}'")).Expect(200);

        Expect.Json("{'role': 'assistant', 'content': 'Wait.'}", Sent.At("messages.1"));
        Assert.Contains("cut off", Assert.Single(AdjustmentsOf(next)));
    }

    [Fact]
    public async Task A_chain_ends_when_an_item_that_it_refers_to_is_deleted()
    {
        var first = await CreateAsync();
        var second = await CreateAsync($"'input': [{{'id': '{first["output.0.id"]}'}}, {{'role': 'user', 'content': 'more'}}]");
        (await Admin.SendAsync("DELETE", $"/v1/responses/{first["id"]}")).Expect(200);

        (await CreateAsync($"'previous_response_id': '{second["id"]}'")).Expect(400, "previous_response_not_found");
    }
}
