namespace FunctionsRouter.Tests.Providers.Rules;

/// <summary>Writes valid chat requests, with the fields that clients and vendors leave in them.</summary>
internal static class RandomChat
{
    private const string Mark = "'cache_control': {'type': 'ephemeral'}";
    private const string Schema =
        "{'type': 'object', 'properties': {'n': {'$ref': '#/$defs/n'}, 'tags': {'type': 'array', 'maxItems': 3, 'items': {'oneOf': [{'type': 'string', 'minLength': 1, 'format': 'regex'}, {'type': 'object'}]}}}, '$defs': {'n': {'type': 'integer', 'minimum': 1, 'maximum': 9}}}";

    private static readonly string[][] Parameters =
    [
        ["'temperature': 0", "'temperature': 0.7", "'temperature': 1.9"],
        ["'top_p': 0.5", "'top_p': 1"],
        ["'max_tokens': 200", "'max_completion_tokens': 3000", "'max_tokens': 30000"],
        ["'frequency_penalty': -1", "'presence_penalty': 1.5"],
        ["'seed': 7", "'user': 'u'", "'store': false", "'metadata': {'a': 'b'}"],
        [@"'stop': '\n'", "'stop': ['END']", "'n': 1", "'logprobs': true"],
        [.. "none minimal low medium high xhigh max".Split(' ').Select(level => $"'reasoning_effort': '{level}'")],
        ["'thinking': {'type': 'enabled', 'budget_tokens': 4000}", "'thinking': {'type': 'adaptive'}", "'thinking': {'type': 'disabled'}"],
        [
            "'top_k': 40",
            "'output_config': {'effort': 'xhigh'}",
            "'safetySettings': []",
            "'safe_prompt': true",
            "'reasoning': {'effort': 'low'}",
            Mark,
        ],
        ["'prompt_cache_options': {'mode': 'implicit'}", "'prompt_cache_key': 'k'", "'safety_identifier': 's'"],
        [
            "'response_format': {'type': 'json_object'}",
            $"'response_format': {{'type': 'json_schema', 'json_schema': {{'name': 'x', 'schema': {Schema}}}}}",
        ],
        ["'stream': true"],
    ];

    public static string Fields(Random random)
    {
        List<string> fields =
        [
            $"'messages': [{string.Join(", ", Messages(random))}]",
            .. Parameters.Where(_ => random.Next(3) == 0).Select(choices => random.Pick(choices)),
        ];
        if (random.Next(2) == 0)
        {
            var function = random.Pick(
                "",
                $", 'parameters': {Schema}",
                $", 'strict': true, 'parameters': {Schema}",
                ", 'parameters': {'properties': {}}"
            );
            fields.Add(
                $"'tools': [{{'type': 'function', 'function': {{'name': 'f'{function}}}{Maybe(random, Mark)}}}, {{'type': 'function', 'function': {{'name': 'g'}}}}]"
            );
            fields.Add(
                $"'tool_choice': {random.Pick("null", "'auto'", "'none'", "'required'", "{'type': 'function', 'function': {'name': 'f'}}")}"
            );
            fields.Add($"'parallel_tool_calls': {random.Pick("null", "null", "true", "false")}");
        }

        return string.Join(", ", fields);
    }

    private static IEnumerable<string> Messages(Random random)
    {
        yield return Said(random, random.Pick("system", "developer", "user"));
        yield return Said(random, "user");
        for (var steps = random.Next(5); steps > 0; steps--)
        {
            yield return random.Next(6) switch
            {
                0 => Said(random, random.Pick("system", "user")),
                1 => $"{{'role': 'assistant', 'content': {random.Pick("''", "'So '", "null, 'refusal': 'No.'")}}}",
                2 => $"{{'role': 'assistant', 'content': 'Yes.'{Leftovers(random)}}}, {Said(random, "user")}",
                _ => ToolTurn(random),
            };
        }
    }

    private static string Said(Random random, string role)
    {
        const string Picture = "{'type': 'image_url', 'image_url': {'url': 'data:image/png;base64,AAAA', 'detail': 'low'}}";
        var part = $"{{'type': 'text', 'text': 'Go on.'{Maybe(random, Mark, "'prompt_cache_breakpoint': {'mode': 'explicit'}")}}}";
        var content = random.Pick(
            "'Go on.'",
            $"[{part}]",
            role == "user" && random.Next(4) == 0 ? $"[{part}, {Picture}]" : $"[{part}, {{'type': 'text', 'text': ' '}}]"
        );
        return $"{{'role': '{role}', 'content': {content}{Maybe(random, Mark, "'name': 'ann'")}}}";
    }

    private static string ToolTurn(Random random)
    {
        var ids = Enumerable
            .Range(0, random.Next(1, 3))
            .Select(at => $"{random.Pick("call_", "functions.f:", new string('x', 50))}{at}")
            .ToList();
        var calls = ids.Select(id =>
            $"{{'id': '{id}', 'type': 'function', 'function': {{'name': 'f', 'arguments': '{random.Pick("{}", "", "[1]")}'}}{Maybe(random, "'index': 0", "'extra_content': {'google': {'thought_signature': 's'}}")}}}"
        );
        var results = ids.OrderBy(_ => random.Next())
            .Select(id =>
                $"{{'role': 'tool', 'tool_call_id': '{id}', 'content': '{random.Pick("done", "", @"{\'a\': {\'$ref\': \'#/b\'}}")}'{Maybe(random, Mark)}}}"
            );
        return $"{{'role': 'assistant', 'content': {random.Pick("null", "''", "'Let me see.'")}, 'tool_calls': [{string.Join(", ", calls)}]{Leftovers(random)}}}, {string.Join(", ", results)}";
    }

    private static string Leftovers(Random random) =>
        Maybe(random, "'refusal': null", "'annotations': []", "'audio': null, 'function_call': null")
        + Maybe(
            random,
            "'reasoning_content': 'Hm.'",
            "'reasoning_details': [{'data': 's'}]",
            "'thinking_blocks': [{'signature': 's'}]",
            "'citations': [{}]"
        );

    private static string Maybe(Random random, params string[] fields) => random.Next(2) == 0 ? "" : $", {random.Pick(fields)}";
}
