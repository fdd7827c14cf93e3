using FunctionsRouter.Tests.Providers.Rules;

namespace FunctionsRouter.Tests.Responses;

/// <summary>Tests of the Responses API. Every stream that they read is held to the specification's order of events.</summary>
public abstract class ResponseTest(RouterFixture fixture) : VendorTest(fixture)
{
    protected const string Function = "{'type': 'function', 'name': 'f', 'parameters': {'type': 'object'}}";

    protected const string CodexTools =
        "'tools': ["
        + Function
        + ", {'type': 'web_search'}, "
        + "{'type': 'namespace', 'name': 'mcp__mail', 'description': 'Mail.', 'tools': [{'type': 'function', 'name': 'send', 'parameters': {'type': 'object'}}]}, "
        + "{'type': 'custom', 'name': 'apply_patch', 'format': {'type': 'grammar', 'syntax': 'lark', 'definition': 'start: PATCH'}}, "
        + "{'type': 'tool_search', 'execution': 'client', 'parameters': {'type': 'object'}}]";

    private protected JsonElement Sent => Fake.Calls[^1].Body;

    /// <summary>Later fields replace earlier ones, so <paramref name="fields"/> may hold its own input.</summary>
    private protected Task<HttpAnswer> CreateAsync(string fields = "", Client? client = null) =>
        (client ?? Admin).PostAsync("/v1/responses", $"{{'model': 'auto', 'input': 'hello'{(fields.Length > 0 ? ", " : "")}{fields}}}");

    /// <summary>The finished response, whether it is asked for plainly, as a stream or in the background.</summary>
    private protected async Task<JsonElement> FinishedAsync(string way, string fields = "'store': true", Client? client = null)
    {
        var answer = (
            await CreateAsync($"{fields}, 'stream': {Flag(way, "stream")}, 'background': {Flag(way, "background")}", client)
        ).Expect(200);
        return way.Contains("stream") ? EventOrder.Check(answer)
            : way == "background" ? (await (client ?? Admin).SettledAsync(answer["id"])).Json
            : answer.Json;
    }

    public static TheoryData<string> Ways => ["plain", "stream", "background", "background stream"];

    /// <summary>Model a gives this message: whole, or as one chunk.</summary>
    protected void Answer(string message, string finish = "stop", string ofChoice = "") =>
        Fake.Script(
            "a",
            async call =>
            {
                var json = TestJson.Quoted(
                    $"{{'choices': [{{'{(call.IsStreamed ? "delta" : "message")}': {{{message}}}, {ofChoice} 'finish_reason': '{finish}'}}], "
                        + "'usage': {'prompt_tokens': 7, 'completion_tokens': 5, 'prompt_tokens_details': {'cached_tokens': 3}, 'completion_tokens_details': {'reasoning_tokens': 2}}}"
                );
                await (call.IsStreamed ? call.EventAsync(json) : call.SendAsync(json));
            }
        );

    protected static string Call(int index, string name, string arguments = "{}") =>
        $"{{'index': {index}, 'id': 'c{index}', 'type': 'function', 'function': {{'name': '{name}', 'arguments': '{arguments.Replace("'", "\\'")}'}}}}";

    private static string Flag(string way, string name) => way.Contains(name) ? "true" : "false";
}
