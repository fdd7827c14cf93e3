using FunctionsRouter.Tests.Responses;

namespace FunctionsRouter.Tests.Providers;

/// <summary>Tests with a model behind the Responses API, a, before one behind chat, b.</summary>
public abstract class OverResponsesTest(RouterFixture fixture) : ResponseTest(fixture)
{
    protected const string Thought =
        "{'type': 'reasoning', 'id': 'rs_1', 'summary': [{'type': 'summary_text', 'text': 'Hm.'}], 'encrypted_content': 'SECRET'}";
    protected const string Called =
        "{'type': 'function_call', 'id': 'fc_1', 'call_id': 'call_1', 'name': 'f', 'arguments': '{}', 'status': 'completed'}";
    protected const string Searched =
        "{'type': 'web_search_call', 'id': 'ws_1', 'status': 'completed', 'action': {'type': 'search', 'query': 'tides'}}";
    protected const string Link =
        "{'type': 'url_citation', 'url': 'https://example.com', 'title': 'Tides', 'start_index': 0, 'end_index': 4}";

    protected static string Said(string text, string phase = "final_answer", string annotations = "") =>
        $"{{'type': 'message', 'id': 'msg_1', 'role': 'assistant', 'status': 'completed', 'phase': '{phase}', 'content': [{{'type': 'output_text', 'text': '{text}', 'annotations': [{annotations}]}}]}}";

    protected Task UseResponsesAsync(string ofA = "") =>
        ConfigureAsync(
            $"'retry': {{'max_retries': 0}}, 'models': [{{'id': 'a', 'api': 'responses', 'priority': 9, 'input_price': 1, 'output_price': 2{ofA}}}, "
                + "{'id': 'b', 'input_price': 1, 'output_price': 2}, {'id': 'c', 'api': 'responses', 'priority': 1}]"
        );

    /// <summary>Model a gives these items: whole, or as events with a delta for each text.</summary>
    protected void Output(params string[] items) =>
        Fake.Script(
            "a",
            async call =>
            {
                var response = TestJson.Parse(
                    $"{{'status': 'completed', 'error': null, 'output': [{string.Join(", ", items)}], 'usage': {{'input_tokens': 100, 'input_tokens_details': {{'cached_tokens': 40}}, 'output_tokens': 50, 'output_tokens_details': {{'reasoning_tokens': 30}}}}}}"
                );
                if (!call.IsStreamed)
                {
                    await call.SendAsync(response);
                    return;
                }

                foreach (var (index, item) in response.Get("output").Items().Index())
                {
                    var opening = item.Editable();
                    opening.Remove("encrypted_content");
                    await call.EventAsync(
                        new
                        {
                            type = "response.output_item.added",
                            output_index = index,
                            item = opening,
                        }
                    );
                    foreach (
                        var (name, path) in new[]
                        {
                            ("output_text", "content.0.text"),
                            ("refusal", "content.0.refusal"),
                            ("reasoning_summary_text", "summary.0.text"),
                            ("function_call_arguments", "arguments"),
                        }
                    )
                    {
                        if (item.At(path).Text() is { } delta)
                        {
                            await call.EventAsync(
                                new
                                {
                                    type = $"response.{name}.delta",
                                    output_index = index,
                                    delta,
                                }
                            );
                        }
                    }

                    await call.EventAsync(
                        new
                        {
                            type = "response.output_item.done",
                            output_index = index,
                            item,
                        }
                    );
                }

                await call.EventAsync(new { type = "response.completed", response });
            }
        );

    private protected string SentTypes => string.Join(' ', Sent.Get("input").Items().Select(item => item.Get("role").Or(item.Get("type"))));

    private protected static string Told(HttpAnswer answer) => string.Join(' ', AdjustmentsOf(answer));
}
