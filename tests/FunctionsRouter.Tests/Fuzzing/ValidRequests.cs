namespace FunctionsRouter.Tests.Fuzzing;

/// <summary>Requests that use much of each format. MODEL stands for a model's id, and STREAM for true or false.</summary>
internal static class ValidRequests
{
    public const string Schema = """
        {'type': 'object', 'required': ['a'], 'additionalProperties': false, '$defs': {'d': {'type': ['string', 'null'], 'pattern': 'x'}},
         'properties': {'a': {'$ref': '#/$defs/d'}, 'b': {'anyOf': [{'enum': [1, 'x']}, {'type': 'array', 'items': {'minimum': 1}}]}}}
        """;

    private const string Image = "data:image/png;base64,iVBORw0KGgo=";

    private const string Turns = $$$"""
        'messages': [{'role': 'system', 'content': 's'},
          {'role': 'user', 'name': 'n', 'content': [{'type': 'text', 'text': 'hi', 'cache_control': {'type': 'ephemeral'}}, {'type': 'image_url', 'image_url': {'url': '{{{Image}}}'}}]},
          {'role': 'assistant', 'content': 'so', 'reasoning_content': 'hm', 'tool_calls': [{'id': 'c', 'type': 'function', 'function': {'name': 'f', 'arguments': '{\'a\':1}'}}]},
          {'role': 'tool', 'tool_call_id': 'c', 'content': 'r'}],
        'tools': [{'type': 'function', 'function': {'name': 'f', 'description': 'd', 'strict': true, 'parameters': {{{Schema}}} }}], 'tool_choice': 'auto'
        """;

    private const string Options =
        "'top_k': 1, 'max_cost_usd': 5, 'max_latency_ms': 90000, 'max_reasks': 0, 'cost_sensitivity': 0.5, 'cache': {'ttl_seconds': 5, 'tags': ['t']}";

    public static readonly (string Path, string Body)[] All =
    [
        (
            "/v1/route",
            $"{{'model': 'MODEL', 'stream': STREAM, 'query': 'hi', 'documents': [{{'name': 'n', 'text': 'd'}}], 'max_tokens': 50, 'user': 'u', {Options}}}"
        ),
        (
            "/v1/route",
            $"{{'model': 'MODEL', 'query': 'hi', 'max_reasks': 0, 'response_format': {{'type': 'json_schema', 'json_schema': {{'name': 'n', 'schema': {Schema}}}}}}}"
        ),
        (
            "/v1/chat/completions",
            $$$"""
            {'model': 'MODEL', 'stream': STREAM, {{{Turns}}}, 'max_completion_tokens': 50, 'n': 1, 'stop': ['x'], 'temperature': 1, 'seed': 1,
             'reasoning_effort': 'low', 'parallel_tool_calls': false, 'stream_options': {'include_usage': true}, 'metadata': {'k': 'v'}}
            """
        ),
        (
            "/v1/responses",
            $$$"""
            {'model': 'MODEL', 'stream': STREAM, 'store': false, 'instructions': 's', 'max_output_tokens': 50, 'reasoning': {'effort': 'low', 'summary': 'auto'},
             'include': ['reasoning.encrypted_content'], 'metadata': {'k': 'v'}, 'text': {'format': {'type': 'text'}}, 'tool_choice': 'auto', 'router': {'top_k': 1},
             'tools': [{'type': 'function', 'name': 'f', 'parameters': {{{Schema}}} }, {'type': 'custom', 'name': 'g'}],
             'input': [{'role': 'user', 'content': [{'type': 'input_text', 'text': 'hi'}, {'type': 'input_image', 'image_url': '{{{Image}}}'}]},
               {'type': 'reasoning', 'id': 'rs_1', 'summary': [{'type': 'summary_text', 'text': 'hm'}], 'encrypted_content': 'e'},
               {'type': 'message', 'role': 'assistant', 'content': [{'type': 'output_text', 'text': 'so'}]},
               {'type': 'function_call', 'call_id': 'c', 'name': 'f', 'arguments': '{}'}, {'type': 'function_call_output', 'call_id': 'c', 'output': 'r'},
               {'type': 'custom_tool_call', 'call_id': 'd', 'name': 'g', 'input': 'i'}, {'type': 'custom_tool_call_output', 'call_id': 'd', 'output': 'r'}]}
            """
        ),
        (
            "/v1/messages",
            $$$"""
            {'model': 'MODEL', 'stream': STREAM, 'max_tokens': 2000, 'system': [{'type': 'text', 'text': 's', 'cache_control': {'type': 'ephemeral'}}], 'top_k': 2,
             'thinking': {'type': 'enabled', 'budget_tokens': 1024}, 'stop_sequences': ['x'], 'metadata': {'user_id': 'u'}, 'router': {'top_k': 1},
             'tools': [{'name': 'f', 'input_schema': {{{Schema}}} }], 'tool_choice': {'type': 'auto', 'disable_parallel_tool_use': true},
             'messages': [{'role': 'user', 'content': [{'type': 'text', 'text': 'hi'}, {'type': 'image', 'source': {'type': 'base64', 'media_type': 'image/png', 'data': 'iVBORw0KGgo='}}]},
               {'role': 'assistant', 'content': [{'type': 'thinking', 'thinking': 'hm', 'signature': 'sig'}, {'type': 'tool_use', 'id': 'c', 'name': 'f', 'input': {'a': 1}}]},
               {'role': 'user', 'content': [{'type': 'tool_result', 'tool_use_id': 'c', 'is_error': false, 'content': [{'type': 'text', 'text': 'r'}]}]}]}
            """
        ),
        (
            "/v1/embeddings",
            "{'model': 'MODEL-embedding', 'input': ['a', 'b'], 'dimensions': 3, 'encoding_format': 'base64', 'user': 'u', 'router': {'top_k': 1}}"
        ),
        (
            "/v1/images/generations",
            "{'model': 'openai-image', 'prompt': 'p', 'n': 1, 'size': '256x256', 'quality': 'low', 'response_format': 'b64_json'}"
        ),
    ];

    public static readonly string[] Runs =
    [
        $"{{'kind': 'route', 'model': 'MODEL', {Turns}, {Options}}}",
        $"{{'kind': 'batch', 'model': 'MODEL', 'concurrency': 2, 'max_tokens': 5, {Options}, 'items': [{{'query': 'a', 'documents': [{{'text': 'd'}}]}}, {{'query': 'b', 'top_k': 2, 'stop': ['x']}}]}}",
        "{'kind': 'agent', 'model': 'MODEL', 'query': 'hi', 'agent': {'tools': [], 'max_iterations': 2, 'max_parallel_calls': 2, 'max_cost_usd': 1}}",
    ];
}
