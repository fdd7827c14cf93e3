using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Functions.Formats.Messages;

namespace FunctionsRouter.Tests.Messages;

public class MessagesErrorTests(RouterFixture fixture) : MessagesTest(fixture)
{
    private const string Count = "/v1/messages/count_tokens";

    [Theory]
    [InlineData("'max_tokens': null", "max_tokens")]
    [InlineData("'max_tokens': 'many'", "max_tokens")]
    [InlineData("'messages': []", "messages")]
    [InlineData("'messages': [{'role': 'tool', 'content': 'x'}]", "messages[0].role")]
    [InlineData("'messages': [{'role': 'user', 'content': [{'type': 'text'}]}]", "messages[0].content[0].text")]
    [InlineData(
        "'messages': [{'role': 'user', 'content': [{'type': 'tool_result', 'tool_use_id': 'c', 'content': [{'type': 'image'}]}]}]",
        "messages[0].content[0].content[0].source"
    )]
    [InlineData("'system': 5", "system")]
    [InlineData("'tools': [{'name': 'f'}]", "tools[0].input_schema")]
    [InlineData("'tool_choice': {'type': 'tool'}", "tool_choice.name")]
    [InlineData("'stop_sequences': 'END'", "stop_sequences")]
    [InlineData("'thinking': {'type': 'enabled'}", "thinking.budget_tokens")]
    [InlineData("'output_config': {'format': {'type': 'json_schema', 'schema': {'type': 5}}}", "output_config.format")]
    [InlineData("'output_config': {'effort': 5}", "output_config.effort")]
    [InlineData("'tool_choice': {'type': 'any'}", "tool_choice")]
    [InlineData(Tool + ", 'tool_choice': {'type': 'tool', 'name': 'g'}", "tool_choice.name")]
    [InlineData("'local_only': true", "local_only")]
    public async Task A_malformed_body_names_its_field(string fields, string field)
    {
        var answer = await AskAsync(fields);
        AssertError(answer, 400, "invalid_request_error");
        Assert.Equal(field, answer["error.param"]);
        Assert.Contains(field, answer["error.message"]);
        Assert.Empty(Fake.Calls);
    }

    [Fact]
    public void No_change_to_a_body_makes_the_reader_throw() =>
        Seeded.Check(
            3000,
            random =>
            {
                static IEnumerable<JsonNode> Below(JsonNode? node) =>
                    (node is JsonObject fields ? fields.Select(field => field.Value) : node as JsonArray ?? [])
                        .OfType<JsonNode>()
                        .SelectMany(child => Below(child).Prepend(child));

                const string Blocks = """
                    {'type': 'text', 'text': 'a'}, {'type': 'tool_reference', 'tool_name': 'f'}, {'type': 'compaction', 'content': 'c'}, {'type': 'image', 'source': {'type': 'url', 'url': 'u'}},
                    {'type': 'document', 'title': 't', 'source': {'type': 'content', 'content': [{'type': 'image', 'source': {'type': 'base64', 'media_type': 'm', 'data': 'd'}}]}}
                    """;
                var body = JsonNode.Parse(
                    TestJson.Quoted(
                        $$$"""
                        {'max_tokens': 5, 'system': [{{{Blocks}}}], {{{Tool}}}, 'tool_choice': {'type': 'tool', 'name': 'f'}, 'thinking': {'type': 'adaptive'}, 'metadata': {'user_id': 'u'},
                         'messages': [{'role': 'user', 'content': [{{{Blocks}}}]}, {'role': 'assistant', 'content': [{'type': 'tool_use', 'id': 'c', 'name': 'f', 'input': {}}]},
                            {'role': 'user', 'content': [{'type': 'tool_result', 'tool_use_id': 'c', 'content': [{{{Blocks}}}]}]}]}
                        """
                    )
                )!;
                string[] values = ["null", "1", "''", "'text'", "[]", "[1, {}]", "{}", "{'type': 'text'}", "true"];
                var nodes = Below(body).ToList();
                nodes[random.Next(nodes.Count)].ReplaceWith(JsonNode.Parse(TestJson.Quoted(values[random.Next(values.Length)])));
                var error = new MessagesReader().Read(RouterJson.Element(body), null, generates: true).Error;
                Assert.True(error is null or { Code: ErrorCode.InvalidRequest, Param: not null });
            }
        );

    [Fact]
    public async Task Every_error_of_these_routes_has_anthropics_envelope()
    {
        AssertError(await AskAsync(client: Admin with { Key = "wrong" }), 401, "authentication_error");
        AssertError(await AskAsync("'model': 'b'", await Admin.NewKeyAsync("{'models': ['a']}")), 403, "permission_error");
        AssertError(await AskAsync("'model': 'nope'"), 404, "not_found_error");
        AssertError(await Admin.PostAsync("/v1/messages/batches"), 404, "not_found_error");
        AssertError(await Admin.GetAsync("/v1/messages"), 405, "invalid_request_error");
        AssertError(await Admin.PostAsync(Count, "{"), 400, "invalid_request_error");
        Fake.Fail("a", FaultKind.RateLimit, retryAfter: 600);
        AssertError(await AskAsync("'model': 'a'"), 429, "rate_limit_error");
        Fake.Fail("b", FaultKind.ServerError);
        AssertError(await AskAsync("'model': 'b', 'stream': true"), 502, "api_error");
    }

    [Fact]
    public async Task Clients_find_the_words_that_they_recover_on()
    {
        Assert.Equal(
            "thread_unsupported_request",
            (await AskAsync("'thread': {'type': 'create'}")).Expect(400)["error.details.error_code"]
        );
        Fake.Fail("*", FaultKind.ContextOverflow);
        Assert.StartsWith("prompt is too long", (await AskAsync()).Expect(400, "context_length_exceeded")["error.message"]);
    }

    [Fact]
    public async Task Tokens_are_counted_without_any_call()
    {
        await ConfigureAsync("'classification': {'method': 'llm', 'model': 'b'}");
        async Task<int> CountAsync(string more) =>
            (await Admin.PostAsync(Count, $"{{'messages': [{Question}]{more}}}")).Expect(200).Json.Get("input_tokens").GetInt32();
        var plain = await CountAsync("");
        Assert.InRange(plain, 1, 10);
        Assert.InRange(await CountAsync($", 'system': '{string.Join(' ', Enumerable.Repeat("word", 100))}'") - plain, 100, 110);
        Assert.True(await CountAsync($", {Tool}") > plain);
        AssertError(await Admin.PostAsync(Count, Body("'model': 'nope'")), 404, "not_found_error");
        Assert.Empty(Fake.Calls);
    }
}
