using System.Text;
using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Tests.Providers;

namespace FunctionsRouter.Tests.Fuzzing;

/// <summary>The answers of <see cref="AnswerFixtures"/>, and their like from Bedrock and the Responses API.</summary>
internal static class ValidAnswers
{
    private const string Text = AnswerFixtures.Text;
    private const string Thought =
        "{'type': 'reasoning', 'id': 'rs_1', 'summary': [{'type': 'summary_text', 'text': 'Hm.'}], 'encrypted_content': 'e'}";
    private const string Said =
        $"{{'type': 'message', 'id': 'msg_1', 'role': 'assistant', 'content': [{{'type': 'output_text', 'text': '{Text}', 'annotations': []}}]}}";
    private const string Called = @"{'type': 'function_call', 'id': 'fc_1', 'call_id': 't1', 'name': 'f', 'arguments': '{\'x\':1}'}";
    private const string Response =
        $"{{'id': 'resp_1', 'object': 'response', 'status': 'completed', 'output': [{Thought}, {Said}, {Called}], 'usage': {{'input_tokens': 9, 'output_tokens': 5}}}}";

    /// <summary>An event of Bedrock's is its type, a space and its payload.</summary>
    public static readonly Dictionary<string, (string Whole, string[] Events)> ByKind = new(AnswerFixtures.ByKind)
    {
        ["bedrock"] = (
            $$$$"""
            {'stopReason': 'tool_use', 'usage': {'inputTokens': 9, 'outputTokens': 5, 'cacheReadInputTokens': 4}, 'output': {'message': {'role': 'assistant', 'content': [
              {'reasoningContent': {'reasoningText': {'text': 'Hm.', 'signature': 'sig'}}}, {'text': '{{{{Text}}}}'}, {'toolUse': {'toolUseId': 't1', 'name': 'f', 'input': {'x':1}}}]}}}
            """,
            [
                "messageStart {'role': 'assistant'}",
                "contentBlockDelta {'contentBlockIndex': 0, 'delta': {'reasoningContent': {'text': 'Hm.'}}}",
                "contentBlockDelta {'contentBlockIndex': 0, 'delta': {'reasoningContent': {'signature': 'sig'}}}",
                "contentBlockStop {'contentBlockIndex': 0}",
                $"contentBlockDelta {{'contentBlockIndex': 1, 'delta': {{'text': '{Text}'}}}}",
                "contentBlockStart {'contentBlockIndex': 2, 'start': {'toolUse': {'toolUseId': 't1', 'name': 'f'}}}",
                @"contentBlockDelta {'contentBlockIndex': 2, 'delta': {'toolUse': {'input': '{\'x\':1}'}}}",
                "messageStop {'stopReason': 'tool_use'}",
                "metadata {'usage': {'inputTokens': 9, 'outputTokens': 5}}",
            ]
        ),
        ["responses"] = (
            Response,
            [
                "{'type': 'response.created', 'response': {'id': 'resp_1', 'status': 'in_progress', 'output': []}}",
                "{'type': 'response.output_item.added', 'output_index': 0, 'item': {'type': 'reasoning', 'id': 'rs_1', 'summary': []}}",
                "{'type': 'response.reasoning_summary_text.delta', 'output_index': 0, 'item_id': 'rs_1', 'summary_index': 0, 'delta': 'Hm.'}",
                $"{{'type': 'response.output_item.done', 'output_index': 0, 'item': {Thought}}}",
                "{'type': 'response.output_item.added', 'output_index': 1, 'item': {'type': 'message', 'id': 'msg_1', 'role': 'assistant', 'content': []}}",
                $"{{'type': 'response.output_text.delta', 'output_index': 1, 'item_id': 'msg_1', 'content_index': 0, 'delta': '{Text}'}}",
                $"{{'type': 'response.output_item.done', 'output_index': 1, 'item': {Said}}}",
                "{'type': 'response.output_item.added', 'output_index': 2, 'item': {'type': 'function_call', 'id': 'fc_1', 'call_id': 't1', 'name': 'f', 'arguments': ''}}",
                @"{'type': 'response.function_call_arguments.delta', 'output_index': 2, 'item_id': 'fc_1', 'delta': '{\'x\':1}'}",
                $"{{'type': 'response.output_item.done', 'output_index': 2, 'item': {Called}}}",
                $"{{'type': 'response.completed', 'response': {Response}}}",
            ]
        ),
    };

    public static readonly (string Model, string Whole)[] Others =
    [
        (
            "openai-embedding",
            "{'data': [{'index': 0, 'embedding': [0.5, 1]}, {'index': 1, 'embedding': 'AAAAPwAAgD8='}], 'usage': {'prompt_tokens': 2}}"
        ),
        ("gemini-embedding", "{'embeddings': [{'values': [0.5, 1]}, {'values': [1, 2]}]}"),
        ("cohere-embedding", "{'embeddings': {'float': [[0.5, 1], [1, 2]]}, 'meta': {'billed_units': {'input_tokens': 2}}}"),
        (
            "openai-image",
            "{'created': 1, 'data': [{'b64_json': 'AAAA', 'revised_prompt': 'p'}], 'usage': {'input_tokens': 2, 'output_tokens': 5}}"
        ),
    ];

    public static byte[] Stream(string kind, IEnumerable<string> events) =>
        [
            .. events
                .Select(TestJson.Quoted)
                .SelectMany(data =>
                    kind == "bedrock" && data.Split(' ', 2) is [var type, var payload]
                        ? FakeAwsFrames.Of(type, payload)
                        : Encoding.UTF8.GetBytes($"data: {data}\n\n")
                ),
        ];
}
