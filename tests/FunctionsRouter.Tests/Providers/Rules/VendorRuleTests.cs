using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Providers.Rules;

public class VendorRuleTests(RouterFixture fixture) : VendorTest(fixture)
{
    private const string Bounded =
        "'response_format': {'type': 'json_schema', 'json_schema': {'name': 'x', 'schema': {'type': 'object', 'properties': {'n': {'type': 'integer', 'minimum': 1}, 'minimum': {'oneOf': [{'type': 'string'}]}}}}}";

    /// <param name="expected">What the model is sent at the path, or null for nothing.</param>
    /// <param name="told">The field that an adjustment names, or null for no adjustments.</param>
    [Theory]
    [InlineData(
        "claude-haiku-4-5",
        Bounded,
        "output_config.format.schema.properties",
        "{'n': {'type': 'integer', 'description': 'At least 1.'}, 'minimum': {'anyOf': [{'type': 'string'}]}}",
        "response_format"
    )]
    [InlineData(
        "claude-haiku-4-5",
        "'response_format': {'type': 'json_schema', 'json_schema': {'name': 'x', 'schema': {'type': 'object', 'additionalProperties': {'type': 'integer'}}}}",
        "output_config",
        null,
        "response_format"
    )]
    [InlineData("claude-haiku-4-5", "'prompt_cache_options': {'mode': 'explicit'}", "prompt_cache_options", null, "prompt_cache_options")]
    [InlineData(
        "claude-haiku-4-5",
        "'response_format': {'type': 'json_schema', 'json_schema': {'name': 'x', 'schema': {'$ref': '#/$defs/a', '$defs': {'a': {'properties': {'b': {'$ref': '#/$defs/b'}}}, 'b': {'items': {'$ref': '#/$defs/a'}}}}}}",
        "output_config",
        null,
        "response_format"
    )]
    [InlineData(
        "claude-haiku-4-5",
        "'response_format': {'type': 'json_schema', 'json_schema': {'name': 'x', 'schema': {'$ref': '#/$defs/a', '$defs': {'a': {'items': {'$ref': '#/$defs/b'}}, 'b': {'format': 'regex'}}}}}",
        "output_config.format.schema.$defs.b",
        "{'description': 'Written as regex.'}",
        "response_format"
    )]
    [InlineData("claude-haiku-4-5", "'temperature': 1.7", "temperature", "1", "temperature")]
    [InlineData("claude-haiku-4-5", "'max_tokens': 100000", "max_tokens", "64000", "max_tokens")]
    [InlineData(
        "claude-haiku-4-5",
        "'thinking': {'type': 'adaptive'}",
        "thinking",
        "{'type': 'enabled', 'budget_tokens': 24576}",
        "thinking"
    )]
    [InlineData("claude-haiku-4-5", "'reasoning_effort': 'low', 'max_tokens': 500", "thinking", null, "reasoning_effort")]
    [InlineData(
        "claude-haiku-4-5",
        "'tools': [{'type': 'function', 'function': {'name': 'f', 'parameters': {'properties': {'a': {}}, 'required': ['a']}}}]",
        "tools.0.input_schema",
        "{'type': 'object', 'properties': {'a': {}}, 'required': ['a']}",
        "tools[].function.parameters"
    )]
    [InlineData(
        "claude-haiku-4-5",
        $"'messages': [{Question}, {{'role': 'assistant', 'content': 'It is '}}]",
        "messages.1.content.0.text",
        "'It is'",
        "messages"
    )]
    [InlineData(
        "claude-sonnet-4-6",
        $"'messages': [{Question}, {{'role': 'assistant', 'content': 'It is'}}]",
        "messages.2.role",
        "'user'",
        "messages"
    )]
    [InlineData("claude-sonnet-4-6", "'reasoning_effort': 'xhigh'", "output_config.effort", "'max'", "reasoning_effort")]
    [InlineData(
        "claude-sonnet-5",
        "'response_format': {'type': 'json_schema', 'json_schema': {'name': 'x', 'schema': {'type': 'object', 'properties': {'n': {}, 'free': {'type': 'object'}}}}}",
        "output_config",
        null,
        "response_format"
    )]
    [InlineData(
        "claude-sonnet-5",
        "'response_format': {'type': 'json_schema', 'json_schema': {'name': 'x', 'schema': {'allOf': [{'properties': {'n': {}}}, {'properties': {'m': {}}}]}}}",
        "output_config",
        null,
        "response_format"
    )]
    [InlineData(
        "claude-sonnet-5",
        "'tools': [{'type': 'function', 'function': {'name': 'f', 'strict': true, 'parameters': {'oneOf': [{'properties': {'a': {'const': 1}}}, {'$ref': '#/$defs/b'}], '$defs': {'b': {'properties': {'a': {'const': 2}, 'b': {}}}}}}}]",
        "tools.0.input_schema.properties",
        "{'a': {'anyOf': [{'const': 1}, {'const': 2}]}, 'b': {}}",
        "tools[].function.parameters"
    )]
    [InlineData(
        "claude-sonnet-5",
        "'tools': [{'type': 'function', 'function': {'name': 'f', 'parameters': {'type': 'object', 'anyOf': [{'required': ['a']}]}}}]",
        "tools.0.input_schema.anyOf",
        null,
        "tools[].function.parameters"
    )]
    [InlineData(
        "claude-sonnet-5",
        "'messages': [{'role': 'user', 'content': [{'type': 'image_url', 'image_url': {'url': 'data:image/jpeg;base64,iVBORw0KGgoA'}}]}]",
        "messages.0.content.0.source.media_type",
        "'image/png'",
        "messages[].content[].image_url"
    )]
    [InlineData("claude-opus-5-5", "'max_tokens': 200000", "max_tokens", "128000", "max_tokens")]
    [InlineData("gpt-6-sol", Tools, "reasoning_effort", "'none'", "reasoning_effort")]
    [InlineData("gpt-5", "'stop': []", "stop", null, "stop")]
    [InlineData(
        "mistral-small-2603",
        "'messages': [{'role': 'user', 'content': 'hi'}, {'role': 'assistant', 'content': 'yes'}, {'role': 'system', 'content': 'Be brief.'}]",
        "messages.2.role",
        "'user'",
        "messages"
    )]
    [InlineData("claude-sonnet-5", "'reasoning_effort': 'xhigh'", "output_config.effort", "'xhigh'", null)]
    [InlineData("claude-sonnet-5", "'reasoning_effort': 'low'", "thinking", "{'type': 'adaptive', 'display': 'summarized'}", null)]
    [InlineData("claude-sonnet-5", "'thinking': {'type': 'enabled', 'budget_tokens': 2000}", "thinking.type", "'adaptive'", "thinking")]
    [InlineData("claude-fable-5", "'reasoning_effort': 'none'", "output_config.effort", "'low'", "reasoning_effort")]
    [InlineData("claude-fable-5", "'thinking': {'type': 'disabled'}", "thinking", null, "thinking")]
    [InlineData("claude-opus-4-6", $"{Tools}, 'tool_choice': 'required', 'reasoning_effort': 'high'", "thinking.type", "'adaptive'", null)]
    [InlineData("gpt-4.1", "'thinking': {'type': 'enabled', 'budget_tokens': 2000}", "thinking", null, "thinking")]
    [InlineData("gpt-4.1", "'response_format': {'type': 'json_object'}", "messages.0.role", "'system'", "response_format")]
    [InlineData("gpt-5", "'reasoning_effort': 'none'", "reasoning_effort", "'minimal'", "reasoning_effort")]
    [InlineData("gpt-5-mini", "'presence_penalty': 0.5", "presence_penalty", null, "presence_penalty")]
    [InlineData("gpt-5.4-mini", "'temperature': 0.2", "temperature", "0.2", null)]
    [InlineData("gpt-5.4-mini", "'temperature': 0.2, 'reasoning_effort': 'low'", "temperature", null, "temperature")]
    [InlineData("gpt-5.6-luna", Tools, "reasoning_effort", "'none'", "reasoning_effort")]
    [InlineData("gpt-5.6-luna", "'reasoning_effort': 'minimal'", "reasoning_effort", "'low'", "reasoning_effort")]
    [InlineData("gpt-6-astra", "'max_tokens': 50, 'temperature': 0.2", "max_completion_tokens", "50", "max_tokens")]
    [InlineData(
        "gemini-2.5-pro",
        "'reasoning_effort': 'none'",
        "generationConfig.thinkingConfig",
        "{'thinkingBudget': 128, 'includeThoughts': false}",
        "reasoning_effort"
    )]
    [InlineData(
        "gemini-2.5-pro",
        "'generationConfig': {'thinkingConfig': {'thinkingBudget': 0}}",
        "generationConfig.thinkingConfig.thinkingBudget",
        "128",
        "generationConfig"
    )]
    [InlineData("gemini-2.5-flash", "'reasoning_effort': 'none'", "generationConfig.thinkingConfig.thinkingBudget", "0", null)]
    [InlineData("gemini-2.5-flash", $"{Tools}, {Bounded}", "generationConfig.responseMimeType", null, "response_format")]
    [InlineData("gemini-3.1-pro-preview", "'frequency_penalty': 0.5", "generationConfig.frequencyPenalty", null, "frequency_penalty")]
    [InlineData(
        "gemini-3.5-flash-lite",
        $"'messages': [{Question}, {{'role': 'assistant', 'content': 'It is'}}]",
        "contents.2.role",
        "'user'",
        "messages"
    )]
    [InlineData(
        "gemini-3.5-flash",
        $"'messages': [{Question}, {{'role': 'assistant', 'content': 'x', 'refusal': null}}, {Question}]",
        "messages.1",
        "{'role': 'assistant', 'content': 'x'}",
        null
    )]
    [InlineData(
        "openai/gpt-oss-120b",
        $"'messages': [{Question}, {{'role': 'assistant', 'content': null, 'refusal': 'No.'}}, {Question}]",
        "messages.1",
        "{'role': 'assistant', 'content': 'No.'}",
        "messages[].refusal"
    )]
    [InlineData("openai/gpt-oss-120b", "'reasoning_effort': 'none'", "reasoning_effort", "'low'", "reasoning_effort")]
    [InlineData("mistral-small-2603", "'seed': 7, 'user': 'u', 'store': true", "random_seed", "7", "seed")]
    [InlineData("mistral-small-2603", "'reasoning_effort': 'low'", "reasoning_effort", "'high'", "reasoning_effort")]
    [InlineData(
        "mistral-small-2603",
        $"'messages': [{Question}, {{'role': 'assistant', 'content': ''}}, {Question}]",
        "messages.2",
        null,
        "messages"
    )]
    [InlineData("deepseek-v4-flash", Bounded, "response_format", "{'type': 'json_object'}", "response_format")]
    [InlineData("deepseek-v4-flash", $"{Tools}, 'tool_choice': 'required'", "thinking", "{'type': 'disabled'}", "thinking")]
    [InlineData("command-a-03-2025", $"{Tools}, {Bounded}", "response_format", null, "response_format")]
    [InlineData("command-a-03-2025", "'top_p': 1", "p", "0.99", "top_p")]
    [InlineData("unknown", "'thinking': {'type': 'enabled'}, 'top_k': 5", "top_k", "5", null)]
    public async Task A_fallback_gets_the_request_in_a_form_that_it_takes(
        string model,
        string fields,
        string path,
        string? expected,
        string? told
    )
    {
        await UseAsync("down", model);
        Fake.Fail("down", FaultKind.Overloaded);
        var answer = await ChatAsync(fields);

        Assert.Equal("m0:transient m1:success", answer.Expect(200).Attempts);
        if (expected is null)
        {
            Assert.False(Fake.Calls[1].Body.At(path).Exists());
        }
        else
        {
            Expect.Json(expected, Fake.Calls[1].Body.At(path));
        }

        var adjustments = AdjustmentsOf(answer);
        Assert.True(
            told is null
                ? adjustments.Length == 0
                : adjustments.Any(sentence => sentence.StartsWith($"'{told}' ", StringComparison.Ordinal)),
            string.Join('\n', adjustments)
        );
        var explained = await Admin.PostAsync("/v1/route/explain", $"{{'messages': [{Question}], {fields}}}");
        Assert.Equal(adjustments, explained.Json.At("plan.1.adjustments").Items().Select(item => item.GetString()));
    }

    [Theory]
    [InlineData("claude-sonnet-5", @"'stop': '\n'", "a stop sequence of only white space")]
    [InlineData("claude-opus-5-5", $"{Tools}, 'tool_choice': 'required'", "a forced tool_choice")]
    [InlineData("gpt-5.6-luna", $"{Tools}, 'reasoning_effort': 'high'", "tools together with reasoning_effort")]
    [InlineData("gpt-6-astra", Tools, "tools")]
    public async Task A_model_that_would_lose_the_meaning_is_left_out(string model, string fields, string reason)
    {
        await UseAsync(model, "lenient");
        Assert.Equal("m1:success", (await ChatAsync(fields)).Attempts);
        Assert.Equal($"It does not support {reason}.", (await Admin.ExplainAsync("hi", fields))["excluded.0.reason"]);
    }

    [Theory]
    [MemberData(nameof(EveryModel))]
    public async Task A_parameter_reaches_the_model_or_is_named(string model)
    {
        // Each value occurs nowhere else in a request.
        Dictionary<string, string> marked = new()
        {
            ["temperature"] = "0.311",
            ["top_p"] = "0.322",
            ["top_k"] = "3133",
            ["seed"] = "3144",
            ["frequency_penalty"] = "0.355",
            ["presence_penalty"] = "0.366",
            ["user"] = "'u-1'",
            ["safety_identifier"] = "'s-1'",
            ["store"] = "true",
            ["metadata"] = "{'k':'m-1'}",
            ["verbosity"] = "'low'",
            ["prompt_cache_key"] = "'p-1'",
            ["service_tier"] = "'auto'",
            ["safetySettings"] = "['g-1']",
        };
        await UseAsync(model);
        Assert.Empty(AdjustmentsOf((await ChatAsync("'model': 'm0'")).Expect(200)));
        var told = AdjustmentsOf((await ChatAsync(string.Join(", ", marked.Select(field => $"'{field.Key}': {field.Value}")))).Expect(200));

        var sent = Fake.Calls[^1].Body.GetRawText().Replace(" ", "", StringComparison.Ordinal);
        Assert.All(
            marked,
            field =>
                Assert.True(
                    sent.Contains(TestJson.Quoted(field.Value), StringComparison.Ordinal)
                        || told.Any(sentence => sentence.StartsWith($"'{field.Key}' ", StringComparison.Ordinal))
                )
        );
    }

    [Fact]
    public async Task A_bound_that_claude_is_not_sent_is_checked_by_the_router()
    {
        await UseAsync("claude-haiku-4-5");
        Fake.Say("claude-haiku-4-5", """{"n": 0}""", Json);
        Assert.Equal("m0:invalid_output m0:success", (await ChatAsync(Bounded)).Attempts);

        var sizes = new Queue<int>([0, 2]);
        Fake.Script(
            "claude-haiku-4-5",
            call =>
                call.SendAsync(
                    new
                    {
                        content = new[]
                        {
                            new
                            {
                                type = "tool_use",
                                id = "t",
                                name = "f",
                                input = new { n = sizes.Dequeue() },
                            },
                        },
                        stop_reason = "tool_use",
                    }
                )
        );
        var answer = await ChatAsync(
            "'tools': [{'type': 'function', 'function': {'name': 'f', 'strict': true, 'parameters': {'type': 'object', 'properties': {'n': {'minimum': 1}}}}}]"
        );

        Assert.Equal(
            ("m0:invalid_output m0:success", """{"n":2}"""),
            (answer.Attempts, answer["choices.0.message.tool_calls.0.function.arguments"])
        );
        Expect.Json(
            "{'type': 'object', 'properties': {'n': {'description': 'At least 1.'}}, 'additionalProperties': false}",
            Fake.Calls[^1].Body.At("tools.0.input_schema")
        );
    }

    [Fact]
    public async Task Gemini_gets_results_with_their_ids_alone_in_a_turn_and_a_ref_as_text()
    {
        await UseAsync("gemini-flash-latest");
        var sent = await SentAsync($"'messages': [{Question}, {Loop(result: @"{\'$ref\':1}")}, {Question}]");

        Expect.Json(
            @"[{'functionResponse': {'id': 'c1', 'name': 'f', 'response': {'result': '{\'$ref\':1}'}}}]",
            sent.At("contents.2.parts")
        );
        Expect.Json("[{'text': 'hi'}]", sent.At("contents.3.parts"));
    }

    [Fact]
    public async Task Ollama_is_not_offered_tools_that_it_must_not_call()
    {
        await ConfigureAsync("'providers': {'o': {'kind': 'ollama', 'base_url': 'URL'}}");
        var answer = await ChatAsync($"{Tools}, 'tool_choice': 'none'");

        Assert.Equal(["model", "messages"], Fake.Calls[0].Body.Fields().Select(field => field.Name));
        Assert.StartsWith("'tools' was left out", AdjustmentsOf(answer)[0], StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_field_in_a_models_own_parameters_is_meant_for_it()
    {
        await ConfigureAsync("'models': [{'id': 'a', 'model': 'gpt-4.1', 'parameters': {'top_k': 1}}]");
        Assert.Equal(5, (await SentAsync("'top_k': 5")).Get("top_k").Count());
    }
}
