using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.Responses;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Tests.Providers;

/// <summary>Seeded damage to items that pass through in either direction. An exception fails the test.</summary>
public class ItemProperties
{
    private const string Items = """
        {'type': 'reasoning', 'id': 'rs_1', 'summary': [{'type': 'summary_text', 'text': 'Hm.'}], 'encrypted_content': 'x'},
        {'type': 'code_interpreter_call', 'id': 'ci_1', 'status': 'completed', 'container_id': 'c'},
        {'type': 'message', 'id': 'msg_1', 'role': 'assistant', 'phase': 'commentary', 'content': [{'type': 'output_text', 'text': 'Hi',
          'annotations': [{'type': 'url_citation', 'url': 'u', 'start_index': 0, 'end_index': 2}], 'logprobs': [{'token': 'Hi'}]}]},
        {'type': 'function_call', 'id': 'fc_1', 'call_id': 'call_1', 'name': 'f', 'arguments': '{}'}
        """;

    private const string Request = $$$"""
        {'model': 'a', 'instructions': 's', 'include': ['x'], 'reasoning': {'effort': 'low'}, 'text': {'verbosity': 'low'}, 'max_tool_calls': 2,
         'tools': [{'type': 'code_interpreter', 'container': {'memory_limit': '1g'}}, {'type': 'namespace', 'name': 'n', 'tools': [{'type': 'function', 'name': 'f'}]}],
         'tool_choice': {'type': 'code_interpreter'},
         'input': [{'role': 'user', 'content': 'hi'}, {{{Items}}}, {'type': 'function_call_output', 'call_id': 'call_1', 'output': '1'}]}
        """;

    private const string Response =
        $$$"""{'status': 'completed', 'output': [{{{Items}}}], 'usage': {'input_tokens': 1, 'output_tokens': 1, 'input_tokens_details': {'cached_tokens': 1}} }""";

    private static readonly Model Model = new ActiveConfig(
        RouterJson.Deserialize<RouterConfig>(
            TestJson.Quoted(
                "{'providers': {'p': {'kind': 'openai', 'base_url': 'http://127.0.0.1:1'}}, 'models': [{'id': 'a', 'provider': 'p', 'model': 'm', 'api': 'responses'}]}"
            )
        ),
        1,
        new ConfigurationManager(),
        [],
        default
    ).Models[0];

    [Fact]
    public Task A_damaged_request_is_refused_or_sent_without_state() =>
        Seeded.CheckBothWaysAsync(
            2000,
            random =>
            {
                if (!JsonText.Parse(ParserProperties.Mutate(Request, random)).Then(Read).TryGet(out var request, out _))
                {
                    return Task.FromResult(false);
                }

                Assert.True(new WorstCase(request.Chat, Model).ToolFeesUsd >= 0);
                Assert.Equal(JsonValueKind.False, RouterJson.Parse(Translate(request.Chat).Body).Get("store").ValueKind);
                return Task.FromResult(true);
            }
        );

    [Fact]
    public Task A_damaged_answer_is_items_or_a_typed_failure() =>
        Seeded.CheckBothWaysAsync(
            2000,
            random =>
            {
                Assert.True(Read(TestJson.Parse(Request)).TryGet(out var request, out _));
                if (!JsonText.Parse(ParserProperties.Mutate(Response, random)).TryGet(out var body, out _))
                {
                    return Task.FromResult(false);
                }

                var call = Translate(random.Next(2) == 0 ? request.Chat : request.Chat with { Original = null });
                var streamed = random.Next(2) == 0 ? body.Get("output").Items() : [];
                var replies = streamed.SelectMany(EventsOf).Append(body).Select(call.Read).ToList();
                var output = new ResponseOutput(request.Id, request.Names);
                replies.ForEach(output.Add);

                Assert.All(output.CloseAll(ResponseStatus.Completed), item => Assert.True(item.Get("id").IsText()));
                Assert.True(replies[^1].Failure is not null ^ replies[^1].First.FinishReason is not null);
                return Task.FromResult(replies[^1].Failure is null);
            }
        );

    private static IEnumerable<JsonElement> EventsOf(JsonElement item, int index)
    {
        JsonElement Event(string name) =>
            RouterJson.Element(
                new
                {
                    type = $"response.output_item.{name}",
                    output_index = index,
                    item,
                }
            );
        return [Event("added"), Event("done")];
    }

    private static UpstreamCall Translate(ChatRequest request) => ProviderAdapter.For(Model, request).Translate(request, Model);

    private static Result<ResponseRequest> Read(JsonElement body) =>
        RequestReader
            .Split(body, optionsAtTop: false)
            .Then<ResponseRequest>(fields =>
            {
                var items = InputItems.Of(body.Get("input"));
                return RequestFields.Check(body) is { } error
                    ? error
                    : ResponseRequest.Translate(ResponseId.New(), body, fields, items, items);
            });
}
