namespace FunctionsRouter.Tests.Providers;

public class BedrockRequestTests(RouterFixture fixture) : BedrockTest(fixture)
{
    private const string Mark = "'cache_control': {'type': 'ephemeral', 'ttl': '1h'}";
    private const string Pdf = "{'type': 'file', 'file': {'file_data': 'data:application/pdf;base64,JVBE'}}";
    private const string Schema =
        "'response_format': {'type': 'json_schema', 'json_schema': {'name': 'n', 'schema': {'type': 'object', 'additionalProperties': false}}}";
    private const string Loop = $$$"""
        {{{Question}}}, {'role': 'assistant', 'tool_calls': [{'id': 'c1', 'type': 'function', 'function': {'name': 'f', 'arguments': '{}'}}]},
        {'role': 'tool', 'tool_call_id': 'c1', 'content': 'sunny'}
        """;

    [Fact]
    public async Task A_tool_conversation_is_written_as_Converse_wants_it()
    {
        await UseAsync(Claude);

        var told = await SendAsync(
            $"{{'role': 'system', 'content': 'Be brief.'}}, {Loop}, {{'role': 'user', 'content': [{{'type': 'image_url', 'image_url': {{'url': 'data:image/png;base64,iVBORw0KGg'}}}}]}}",
            $"{Tool}, 'tool_choice': 'required', 'max_tokens': 50, 'temperature': 0.5, 'stop': 'END', 'top_k': 3, 'guardrailConfig': {{'guardrailVersion': '1'}}"
        );

        Assert.Equal(
            ("", $"/model/{Claude}/converse", $"Bearer {Fake.Key}"),
            (told, Uri.UnescapeDataString(Fake.Calls[0].Path), Fake.Calls[0].Headers["Authorization"])
        );
        Expect.Json(
            """
            {'system': [{'text': 'Be brief.'}], 'messages': [
              {'role': 'user', 'content': [{'text': 'hi'}]},
              {'role': 'assistant', 'content': [{'toolUse': {'toolUseId': 'c1', 'name': 'f', 'input': {}}}]},
              {'role': 'user', 'content': [{'toolResult': {'toolUseId': 'c1', 'content': [{'text': 'sunny'}]}}, {'image': {'format': 'png', 'source': {'bytes': 'iVBORw0KGg'}}}]}],
             'toolConfig': {'tools': [{'toolSpec': {'name': 'f', 'inputSchema': {'json': {'type': 'object'}}}}], 'toolChoice': {'any': {}}},
             'inferenceConfig': {'maxTokens': 50, 'temperature': 0.5, 'stopSequences': ['END']},
             'additionalModelRequestFields': {'top_k': 3}, 'guardrailConfig': {'guardrailVersion': '1'}}
            """,
            Sent
        );
    }

    [Theory]
    [InlineData(Claude, "'reasoning_effort': 'low'", "{'thinking': {'type': 'enabled', 'budget_tokens': 1024}}")]
    [InlineData(
        "global.anthropic.claude-sonnet-4-6",
        "'reasoning_effort': 'low'",
        "{'thinking': {'type': 'adaptive'}, 'output_config': {'effort': 'low'}}"
    )]
    [InlineData(Nova, "'reasoning_effort': 'high'", "{'reasoningConfig': {'type': 'enabled', 'maxReasoningEffort': 'medium'}}")]
    [InlineData("openai.gpt-oss-120b-1:0", "'reasoning_effort': 'none'", "{'reasoning_effort': 'low'}")]
    [InlineData(
        Llama,
        "'reasoning_effort': 'low', 'novel': 1, 'additionalModelRequestFields': {'x': 2, 'max_gen_len': 9000}",
        "{'novel': 1, 'x': 2}"
    )]
    [InlineData(Claude, $"{Tool}, 'parallel_tool_calls': false", "{'tool_choice': {'type': 'auto', 'disable_parallel_tool_use': true}}")]
    public async Task Each_model_gets_its_own_fields(string model, string fields, string expected)
    {
        await UseAsync(model);

        await SendAsync(Question, fields);

        Expect.Json(expected, Sent.Get("additionalModelRequestFields"));
    }

    [Theory]
    [InlineData(Claude, Loop, $"{Tool}, 'tool_choice': 'none'", "user:text assistant:text user:text,text", "sent as text")]
    [InlineData(
        Claude,
        $"{{'role': 'assistant', 'content': 'Hello'}}, {Question}",
        Tool,
        "user:text assistant:text user:text",
        "opening user message"
    )]
    [InlineData(
        Claude,
        $"{Loop}, {{'role': 'user', 'content': [{Pdf}]}}",
        Tool,
        "user:text assistant:toolUse user:toolResult assistant:text user:text,document",
        "beside a file"
    )]
    [InlineData(
        Llama,
        $"{Loop}, {Question}",
        Tool,
        "user:text assistant:toolUse user:toolResult assistant:text user:text",
        "after a tool's result"
    )]
    [InlineData(Llama, $"{{'role': 'user', 'content': 'hi', {Mark}}}", Tool, "user:text", "cache_control' was left out")]
    [InlineData(
        Nova,
        $"{{'role': 'user', 'content': [{{'type': 'text', 'text': 'a'}}, {Pdf}], {Mark}}}",
        Tool,
        "user:text,cachePoint,document",
        "moved forward"
    )]
    public async Task What_Converse_refuses_is_reshaped_and_told(string model, string messages, string fields, string shape, string told)
    {
        await UseAsync(model);

        Assert.Contains(told, await SendAsync(messages, fields));

        Assert.Equal(
            shape,
            string.Join(' ', Sent.Get("messages").Items().Select(turn => $"{turn.Get("role")}:{Kinds(turn.Get("content"))}"))
        );
        Assert.Equal(told != "sent as text", Sent.Get("toolConfig").Exists());
    }

    [Theory]
    [InlineData(Claude, "'n': 2")]
    [InlineData(
        Claude,
        "'messages': [{'role': 'user', 'content': [{'type': 'image_url', 'image_url': {'url': 'https://example.test/a.png'}}]}]"
    )]
    [InlineData(Nova, $"{Tool}, 'parallel_tool_calls': false")]
    [InlineData(Llama, $"{Tool}, 'tool_choice': 'required'")]
    [InlineData("openai.gpt-oss-20b-1:0", "'stop': 'END'")]
    public async Task What_it_cannot_carry_rules_the_model_out(string model, string fields)
    {
        await UseAsync(model);

        Assert.Contains("does not support", (await Admin.ChatAsync(fields))["error.message"]);
        Assert.Empty(Fake.Calls);
    }

    [Theory]
    [InlineData(Claude, true)]
    [InlineData(Nova, false)]
    public async Task A_schema_is_enforced_where_the_model_can_and_else_asked_for(string model, bool isEnforced)
    {
        await UseAsync(model);
        Answer(Whole("{'text': '{}'}"));

        var told = await SendAsync(Question, Schema);

        Assert.Equal(
            isEnforced ? """{"type":"object","additionalProperties":false}""" : null,
            Sent.At("outputConfig.textFormat.structure.jsonSchema.schema").Text()
        );
        Assert.Equal((!isEnforced, !isEnforced), (told.Contains("as an instruction"), Sent.Get("system").Exists()));
    }

    [Theory]
    [InlineData(
        "/v1/chat/completions",
        $"{{'role': 'system', 'content': 's', {Mark}}}, ",
        $"'tools': [{{'type': 'function', 'function': {{'name': 'f'}}, {Mark}}}]"
    )]
    [InlineData(
        "/v1/messages",
        "",
        $"'system': [{{'type': 'text', 'text': 's', {Mark}}}], 'tools': [{{'name': 'f', 'input_schema': {{'type': 'object'}}, {Mark}}}]"
    )]
    public async Task Cache_marks_become_at_most_four_points(string path, string system, string fields)
    {
        await UseAsync(Claude);
        var parts = string.Join(", ", "abc".Select(text => $"{{'type': 'text', 'text': '{text}', {Mark}}}"));

        var told = await SendAsync(
            $"{system}{{'role': 'user', 'content': [{parts}, {{'type': 'text', 'text': 'd'}}]}}",
            $"{fields}, 'max_tokens': 9",
            path
        );

        Assert.Equal("'cache_control' was left out in 1 of its places: this model takes 4 marks.\n", told);
        Assert.Equal(
            ("toolSpec,cachePoint", "text", "text,cachePoint,text,cachePoint,text,cachePoint,text"),
            (Kinds(Sent.At("toolConfig.tools")), Kinds(Sent.Get("system")), Kinds(Sent.At("messages.0.content")))
        );
        Expect.Json("{'cachePoint': {'type': 'default', 'ttl': '1h'}}", Sent.At("messages.0.content.1"));
    }

    [Theory]
    [InlineData("Q3 report.pdf|plan.pdf", "Q3 report|plan")]
    [InlineData("a_b.v2.pdf|a  b v2.pdf|請求書.pdf", "a b v2|a b v2 (2)|Document")]
    public async Task Files_keep_their_names_as_far_as_Converse_allows(string given, string sent)
    {
        await UseAsync(Claude);
        var files = given.Split('|').Select(name => Pdf.Replace("'file_data'", $"'filename': '{name}', 'file_data'"));

        var told = await SendAsync($"{{'role': 'user', 'content': [{string.Join(", ", files)}]}}");

        Assert.Equal(sent.Split('|'), Sent.At("messages.0.content").Items().Skip(1).Select(block => block.At("document.name").ToString()));
        Assert.Equal(given.Contains('_'), told.Contains("'filename' was changed"));
    }

    private static string Kinds(JsonElement blocks) => string.Join(',', blocks.Items().Select(block => block.Fields().Single().Name));
}
