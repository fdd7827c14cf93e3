namespace FunctionsRouter.Tests.Providers;

/// <summary>What each provider is sent, asserted on the wire.</summary>
public class RequestTranslationTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Conversation = """
        {'max_tokens': 100, 'temperature': 0.5, 'stop': 'END', 'tool_choice': 'required',
         'tools': [{'type': 'function', 'function': {'name': 'weather', 'description': 'Looks it up', 'parameters': {'type': 'object'}}}],
         'messages': [
          {'role': 'system', 'content': 'Be brief.'},
          {'role': 'user', 'content': [{'type': 'text', 'text': 'Where?'}, {'type': 'image_url', 'image_url': {'url': 'data:image/png;base64,AAAA'}}]},
          {'role': 'assistant', 'content': null, 'tool_calls': [
            {'id': 'c1', 'type': 'function', 'function': {'name': 'weather', 'arguments': '{\'city\':\'Oslo\'}'}},
            {'id': 'c2', 'type': 'function', 'function': {'name': 'weather', 'arguments': ''}}]},
          {'role': 'tool', 'tool_call_id': 'c2', 'content': 'dry'},
          {'role': 'tool', 'tool_call_id': 'c1', 'content': 'wet'}]}
        """;

    private const string Pdf =
        "{'role': 'user', 'content': [{'type': 'file', 'file': {'filename': 'a.pdf', 'file_data': 'data:application/pdf;base64,JVBE'}}]}";
    private const string Schema = "'response_format': {'type': 'json_schema', 'json_schema': {'name': 'x', 'schema': {'type': 'object'}}}";

    [Fact]
    public async Task Anthropic_gets_messages()
    {
        var call = await SentAsync("anthropic", "m", Conversation);
        Assert.Equal(("/v1/messages", Fake.Key, "2023-06-01"), (call.Path, call.Headers["x-api-key"], call.Headers["anthropic-version"]));
        Expect.Json(
            """
            {'model': 'm', 'max_tokens': 100, 'temperature': 0.5, 'stop_sequences': ['END'], 'tool_choice': {'type': 'any'}, 'system': [{'type': 'text', 'text': 'Be brief.'}],
             'tools': [{'name': 'weather', 'description': 'Looks it up', 'input_schema': {'type': 'object'}}],
             'messages': [
              {'role': 'user', 'content': [{'type': 'text', 'text': 'Where?'}, {'type': 'image', 'source': {'type': 'base64', 'media_type': 'image/png', 'data': 'AAAA'}}]},
              {'role': 'assistant', 'content': [{'type': 'tool_use', 'id': 'c1', 'name': 'weather', 'input': {'city': 'Oslo'}}, {'type': 'tool_use', 'id': 'c2', 'name': 'weather', 'input': {}}]},
              {'role': 'user', 'content': [
                {'type': 'tool_result', 'tool_use_id': 'c2', 'content': [{'type': 'text', 'text': 'dry'}]},
                {'type': 'tool_result', 'tool_use_id': 'c1', 'content': [{'type': 'text', 'text': 'wet'}]}]}]}
            """,
            call.Body
        );
    }

    [Fact]
    public async Task Gemini_gets_contents_with_results_in_the_order_of_their_calls()
    {
        var call = await SentAsync("gemini", "m", Conversation);
        Assert.Equal(("/v1beta/models/m:generateContent", Fake.Key), (call.Path, call.Headers["x-goog-api-key"]));
        Expect.Json(
            """
            {'systemInstruction': {'parts': [{'text': 'Be brief.'}]}, 'generationConfig': {'maxOutputTokens': 100, 'temperature': 0.5, 'stopSequences': ['END']},
             'tools': [{'functionDeclarations': [{'name': 'weather', 'description': 'Looks it up', 'parametersJsonSchema': {'type': 'object'}}]}],
             'toolConfig': {'functionCallingConfig': {'mode': 'ANY'}},
             'contents': [
              {'role': 'user', 'parts': [{'text': 'Where?'}, {'inlineData': {'mimeType': 'image/png', 'data': 'AAAA'}}]},
              {'role': 'model', 'parts': [{'functionCall': {'name': 'weather', 'args': {'city': 'Oslo'}}}, {'functionCall': {'name': 'weather', 'args': {}}}]},
              {'role': 'user', 'parts': [{'functionResponse': {'name': 'weather', 'response': {'result': 'wet'}}}, {'functionResponse': {'name': 'weather', 'response': {'result': 'dry'}}}]}]}
            """,
            call.Body
        );
    }

    [Fact]
    public async Task Cohere_gets_its_v2_chat()
    {
        var call = await SentAsync("cohere", "m", Conversation);
        Assert.Equal(("/v2/chat", $"Bearer {Fake.Key}"), (call.Path, call.Headers["Authorization"]));
        Expect.Json(
            """
            {'model': 'm', 'max_tokens': 100, 'temperature': 0.5, 'stop_sequences': ['END'], 'tool_choice': 'REQUIRED',
             'tools': [{'type': 'function', 'function': {'name': 'weather', 'description': 'Looks it up', 'parameters': {'type': 'object'}}}],
             'messages': [
              {'role': 'system', 'content': 'Be brief.'},
              {'role': 'user', 'content': [{'type': 'text', 'text': 'Where?'}, {'type': 'image_url', 'image_url': {'url': 'data:image/png;base64,AAAA'}}]},
              {'role': 'assistant', 'tool_calls': [
                {'id': 'c1', 'type': 'function', 'function': {'name': 'weather', 'arguments': '{\'city\':\'Oslo\'}'}},
                {'id': 'c2', 'type': 'function', 'function': {'name': 'weather', 'arguments': '{}'}}]},
              {'role': 'tool', 'tool_call_id': 'c2', 'content': 'dry'}, {'role': 'tool', 'tool_call_id': 'c1', 'content': 'wet'}]}
            """,
            call.Body
        );
    }

    [Theory]
    [InlineData(
        "anthropic",
        "claude-haiku-4-5",
        "'reasoning_effort': 'low', 'temperature': 0.3",
        "thinking",
        "{'type': 'enabled', 'budget_tokens': 1024}",
        "temperature"
    )]
    [InlineData("anthropic", "claude-sonnet-5", "'reasoning_effort': 'high'", "output_config", "{'effort': 'high'}", "reasoning_effort")]
    [InlineData(
        "anthropic",
        "m",
        "'response_format': {'type': 'json_schema', 'json_schema': {'name': 'x', 'schema': {'properties': {'n': {}}}}}",
        "output_config.format.schema",
        "{'properties': {'n': {}}, 'additionalProperties': false}",
        "response_format"
    )]
    [InlineData(
        "anthropic",
        "m",
        $"'messages': [{Pdf}]",
        "messages.0.content.0",
        "{'type': 'document', 'source': {'type': 'base64', 'media_type': 'application/pdf', 'data': 'JVBE'}}",
        "system"
    )]
    [InlineData(
        "gemini",
        "gemini-2.5-flash",
        "'reasoning_effort': 'medium'",
        "generationConfig.thinkingConfig",
        "{'thinkingBudget': 8192, 'includeThoughts': true}",
        "reasoning_effort"
    )]
    [InlineData(
        "gemini",
        "m",
        Schema,
        "generationConfig",
        "{'responseMimeType': 'application/json', 'responseJsonSchema': {'type': 'object'}}",
        "response_format"
    )]
    [InlineData(
        "gemini",
        "m",
        $"'messages': [{Pdf}]",
        "contents.0.parts.0",
        "{'inlineData': {'mimeType': 'application/pdf', 'data': 'JVBE'}}",
        "messages"
    )]
    [InlineData("cohere", "m", Schema, "response_format", "{'type': 'json_object', 'json_schema': {'type': 'object'}}", "tools")]
    [InlineData("openai", "gpt-5-mini", "'max_tokens': 50, 'temperature': 0.2", "max_completion_tokens", "50", "temperature")]
    [InlineData("ollama", "m", "'max_completion_tokens': 50", "max_tokens", "50", "max_completion_tokens")]
    public async Task Parameters_follow_the_catalogs_rules(
        string kind,
        string model,
        string fields,
        string path,
        string expected,
        string absent
    )
    {
        var call = await SentAsync(kind, model, $"{{'messages': [{{'role': 'user', 'content': 'hi'}}], {fields}}}");
        Expect.Json(expected, call.Body.At(path));
        Assert.False(call.Body.Get(absent).Exists());
    }

    [Fact]
    public async Task A_configuration_overrides_the_rules_and_what_a_model_cannot_honour_excludes_it()
    {
        await ConfigureAsync(
            "'models': [{'id': 'strict', 'model': 'gpt-5-mini', 'priority': 9}, {'id': 'lenient', 'model': 'gpt-5-mini', 'rules': {'unsupported': [], 'sampling': 'always'}}]"
        );

        Assert.Equal("It does not support stop sequences.", (await Admin.ExplainAsync("hi", "'stop': ['x']"))["excluded.0.reason"]);
        Assert.Equal("lenient:success", (await Admin.RouteAsync("'stop': ['x'], 'temperature': 0.1")).Attempts);
        Assert.Equal(0.1, Fake.Calls[0].Body.Get("temperature").Number());
    }

    [Theory]
    [InlineData(", 'api_key_env': 'FAKE_API_KEY'", "2025-04-01-preview", "api-key", Fake.Key)]
    [InlineData(", 'api_version': '2030-01-01'", "2030-01-01", "Authorization", $"Bearer {RouterFixture.IdentityToken}")]
    public async Task Azure_is_called_once_per_attempt_by_key_or_identity(string more, string version, string header, string credential)
    {
        // Only the router in this process has the fake identity.
        _ = header == "api-key" ? null : InProcess;
        await ConfigureAsync(
            $"'retry': {{'max_retries': 1}}, 'providers': {{'azure': {{'kind': 'azure_openai', 'base_url': 'URL'{more}}}}}, 'models': [{{'id': 'a', 'model': 'my-deployment'}}]"
        );
        Fake.Fail("*", Cli.Simulation.FaultKind.Overloaded, times: 1);
        var answer = await Admin.StreamAsync();

        Assert.Equal(("a:transient a:success", true, 2), (answer.Attempts, answer.IsDone, Fake.Calls.Count));
        Assert.Equal(
            ($"/openai/deployments/my-deployment/chat/completions?api-version={version}", credential),
            (Fake.Calls[0].Path, Fake.Calls[0].Headers[header])
        );
    }

    [Fact]
    public async Task Case_16_a_thought_signature_returns_to_gemini_and_to_nobody_else()
    {
        await ConfigureAsync(
            """
            'providers': {'google': {'kind': 'gemini', 'base_url': 'URL'}, 'other': {'kind': 'openai', 'base_url': 'URL/v1'}},
            'models': [{'id': 'g', 'model': 'gemini-3.5-flash'}, {'id': 'o', 'provider': 'other'}]
            """
        );
        var signature = Convert.ToBase64String(
            new Random(1).GetItems<byte>([.. Enumerable.Range(0, 256).Select(value => (byte)value)], 3000)
        );
        Fake.Script(
            "",
            call =>
                call.SendAsync(
                    TestJson.Quoted(
                        $"{{'candidates': [{{'finishReason': 'STOP', 'content': {{'parts': [{{'functionCall': {{'name': 'f', 'args': {{}}}}, 'thoughtSignature': '{signature}'}}]}}}}]}}"
                    )
                )
        );
        var id = (await Admin.RouteAsync("'model': 'g'"))["tool_calls.0.id"];

        foreach (var model in new[] { "g", "o" })
        {
            (
                await Admin.PostAsync(
                    "/v1/route",
                    $$$"""
                    {'model': '{{{model}}}', 'messages': [{'role': 'user', 'content': 'hi'},
                      {'role': 'assistant', 'tool_calls': [{'id': '{{{id}}}', 'type': 'function', 'function': {'name': 'f', 'arguments': '{}'}}]},
                      {'role': 'tool', 'tool_call_id': '{{{id}}}', 'content': 'done'}]}
                    """
                )
            ).Expect(200);
        }

        var foreign = Fake.Calls[2].Body;
        Assert.Equal(signature, Fake.Calls[1].Body.At("contents.1.parts.0.thoughtSignature").Text());
        Assert.Matches("^[A-Za-z0-9_-]{1,40}$", foreign.At("messages.1.tool_calls.0.id").Text());
        Assert.Equal(foreign.At("messages.1.tool_calls.0.id").Text(), foreign.At("messages.2.tool_call_id").Text());
        Assert.InRange(foreign.Raw().Length, 1, 500);
    }

    [Theory]
    [InlineData("anthropic", "messages.0.content.0.text")]
    [InlineData("gemini", "contents.0.parts.0.text")]
    [InlineData("cohere", "messages.0.content")]
    public async Task A_lone_system_message_becomes_the_question(string kind, string path)
    {
        var sent = await SentAsync(kind, "m", "{'messages': [{'role': 'system', 'content': 'Greet me.'}]}");
        Assert.Equal(("Greet me.", "user"), (sent.Body.At(path).Text(), sent.Body.At($"{path.Split('.')[0]}.0.role").Text()));
    }

    private async Task<Cli.Simulation.FakeCall> SentAsync(string kind, string model, string body)
    {
        await ConfigureAsync(
            $"'providers': {{'p': {{'kind': '{kind}', 'base_url': 'URL', 'api_key_env': 'FAKE_API_KEY'}}}}, 'models': [{{'id': 'a', 'model': '{model}'}}]"
        );
        Fake.Fail("*", Cli.Simulation.FaultKind.BadRequest);
        (await Admin.PostAsync("/v1/chat/completions", body)).Expect(400, "provider_rejected_request");
        return Fake.Calls.Single();
    }
}
