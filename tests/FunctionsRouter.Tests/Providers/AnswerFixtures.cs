namespace FunctionsRouter.Tests.Providers;

/// <summary>One answer in each format, whole and streamed: some thinking, a text, and two tool calls, the second without arguments.</summary>
internal static class AnswerFixtures
{
    public const string Text = "Grüße 東京 🙂";

    public static readonly Dictionary<string, (string Whole, string[] Events)> ByKind = new()
    {
        ["openai"] = (
            """
            {'choices': [{'finish_reason': 'tool_calls', 'message': {'role': 'assistant', 'content': 'Grüße 東京 🙂', 'reasoning': 'Hm.', 'tool_calls': [
              {'id': 't1', 'type': 'function', 'function': {'name': 'f', 'arguments': '{\'x\':1}'}}, {'id': 't2', 'type': 'function', 'function': {'name': 'g', 'arguments': ''}}]}}],
             'usage': {'prompt_tokens': 1000, 'completion_tokens': 50, 'prompt_tokens_details': {'cached_tokens': 400}}}
            """,
            [
                "{'choices': [{'delta': {'role': 'assistant', 'reasoning': 'Hm.'}}]}",
                "{'choices': [{'delta': {'content': 'Grüße 東'}}]}",
                "{'choices': [{'delta': {'content': '京 🙂'}}]}",
                @"{'choices': [{'delta': {'tool_calls': [{'index': 0, 'id': 't1', 'function': {'name': 'f', 'arguments': '{\'x\''}}]}}]}",
                "{'choices': [{'delta': {'tool_calls': [{'index': 0, 'function': {'arguments': ':1}'}}, {'index': 1, 'id': 't2', 'function': {'name': 'g'}}]}}]}",
                "{'choices': [{'delta': {}, 'finish_reason': 'tool_calls'}]}",
                "{'choices': [], 'usage': {'prompt_tokens': 1000, 'completion_tokens': 50, 'prompt_tokens_details': {'cached_tokens': 400}}}",
                "[DONE]",
            ]
        ),
        ["anthropic"] = (
            """
            {'type': 'message', 'stop_reason': 'tool_use', 'usage': {'input_tokens': 600, 'cache_read_input_tokens': 400, 'output_tokens': 50}, 'content': [
              {'type': 'thinking', 'thinking': 'Hm.', 'signature': 'sig'}, {'type': 'text', 'text': 'Grüße 東京 🙂'},
              {'type': 'tool_use', 'id': 't1', 'name': 'f', 'input': {'x':1}}, {'type': 'tool_use', 'id': 't2', 'name': 'g', 'input': {}}]}
            """,
            [
                "{'type': 'message_start', 'message': {'usage': {'input_tokens': 600, 'cache_read_input_tokens': 400, 'output_tokens': 1}}}",
                "{'type': 'content_block_start', 'index': 0, 'content_block': {'type': 'thinking', 'thinking': ''}}",
                "{'type': 'content_block_delta', 'index': 0, 'delta': {'type': 'thinking_delta', 'thinking': 'Hm.'}}",
                "{'type': 'content_block_delta', 'index': 0, 'delta': {'type': 'signature_delta', 'signature': 'sig'}}",
                "{'type': 'content_block_stop', 'index': 0}",
                "{'type': 'ping'}",
                "{'type': 'content_block_start', 'index': 1, 'content_block': {'type': 'text', 'text': ''}}",
                "{'type': 'content_block_delta', 'index': 1, 'delta': {'type': 'text_delta', 'text': 'Grüße 東京 🙂'}}",
                "{'type': 'content_block_start', 'index': 2, 'content_block': {'type': 'tool_use', 'id': 't1', 'name': 'f', 'input': {}}}",
                @"{'type': 'content_block_delta', 'index': 2, 'delta': {'type': 'input_json_delta', 'partial_json': '{\'x\':1}'}}",
                "{'type': 'content_block_start', 'index': 3, 'content_block': {'type': 'tool_use', 'id': 't2', 'name': 'g', 'input': {}}}",
                "{'type': 'message_delta', 'delta': {'stop_reason': 'tool_use'}, 'usage': {'output_tokens': 50}}",
                "{'type': 'message_stop'}",
            ]
        ),
        ["gemini"] = (
            """
            {'candidates': [{'finishReason': 'STOP', 'content': {'parts': [
              {'text': 'Hm.', 'thought': true}, {'text': 'Grüße 東京 🙂'}, {'functionCall': {'name': 'f', 'args': {'x':1}}}, {'functionCall': {'name': 'g'}}]}}],
             'usageMetadata': {'promptTokenCount': 1000, 'cachedContentTokenCount': 400, 'candidatesTokenCount': 30, 'thoughtsTokenCount': 20}}
            """,
            [
                "{'candidates': [{'content': {'parts': [{'text': 'Hm.', 'thought': true}]}}], 'usageMetadata': {'promptTokenCount': 1000}}",
                "{'candidates': [{'content': {'parts': [{'text': 'Grüße 東京 🙂'}, {'functionCall': {'name': 'f', 'args': {'x':1}}}]}}]}",
                "{'candidates': [{'finishReason': 'STOP', 'content': {'parts': [{'functionCall': {'name': 'g'}}]}}], "
                    + "'usageMetadata': {'promptTokenCount': 1000, 'cachedContentTokenCount': 400, 'candidatesTokenCount': 30, 'thoughtsTokenCount': 20}}",
            ]
        ),
        ["cohere"] = (
            """
            {'finish_reason': 'TOOL_CALL', 'usage': {'billed_units': {'input_tokens': 1000, 'output_tokens': 50}}, 'message': {'tool_plan': 'Hm.', 'content': [{'type': 'text', 'text': 'Grüße 東京 🙂'}],
              'tool_calls': [{'id': 't1', 'function': {'name': 'f', 'arguments': '{\'x\':1}'}}, {'id': 't2', 'function': {'name': 'g', 'arguments': 'null'}}]}}
            """,
            [
                "{'type': 'tool-plan-delta', 'delta': {'message': {'tool_plan': 'Hm.'}}}",
                "{'type': 'content-delta', 'index': 0, 'delta': {'message': {'content': {'text': 'Grüße 東京 🙂'}}}}",
                "{'type': 'tool-call-start', 'index': 0, 'delta': {'message': {'tool_calls': {'id': 't1', 'function': {'name': 'f', 'arguments': ''}}}}}",
                @"{'type': 'tool-call-delta', 'index': 0, 'delta': {'message': {'tool_calls': {'function': {'arguments': '{\'x\':1}'}}}}}",
                "{'type': 'tool-call-start', 'index': 1, 'delta': {'message': {'tool_calls': {'id': 't2', 'function': {'name': 'g', 'arguments': ''}}}}}",
                "{'type': 'message-end', 'delta': {'finish_reason': 'TOOL_CALL', 'usage': {'billed_units': {'input_tokens': 1000, 'output_tokens': 50}}}}",
            ]
        ),
    };

    public static TheoryData<string> Kinds => [.. ByKind.Keys];

    public static string Stream(string kind, string newLine = "\n") =>
        string.Concat(ByKind[kind].Events.Select(data => $"data: {TestJson.Quoted(data)}{newLine}{newLine}"));
}
