namespace FunctionsRouter.Tests.Providers;

/// <summary>Tests in which the model a is on Bedrock, and the fake answers from a script.</summary>
public abstract class BedrockTest(RouterFixture fixture) : RouterTest(fixture)
{
    protected const string Claude = "us.anthropic.claude-haiku-4-5-20251001-v1:0";
    protected const string Nova = "us.amazon.nova-2-lite-v1:0";
    protected const string Llama = "us.meta.llama4-maverick-17b-instruct-v1:0";
    protected const string Question = "{'role': 'user', 'content': 'hi'}";
    protected const string Tool =
        "'tools': [{'type': 'function', 'function': {'name': 'f', 'description': '', 'parameters': {'type': 'object'}}}]";

    protected JsonElement Sent => Fake.Calls[^1].Body;

    protected static string Whole(
        string content = "{'text': 'ok'}",
        string stop = "end_turn",
        string usage = "'inputTokens': 7, 'outputTokens': 3"
    ) => $"{{'output': {{'message': {{'role': 'assistant', 'content': [{content}]}}}}, 'stopReason': '{stop}', 'usage': {{{usage}}}}}";

    protected Task UseAsync(string model, string more = "")
    {
        Answer(Whole());
        return ConfigureAsync(
            $$$"""
            'retry': {'max_retries': 0}, 'providers': {'p': {'kind': 'bedrock', 'base_url': 'URL', 'api_key_env': 'FAKE_API_KEY'}},
            'models': [{'id': 'a', 'model': '{{{model}}}', 'priority': 9} {{{more}}}]
            """
        );
    }

    protected void Answer(string whole, params string[] events) =>
        Fake.Script(
            "*",
            call =>
                call.Path.EndsWith("-stream", StringComparison.Ordinal)
                    ? call.Http.Response.Body.WriteAsync(Frames.Of(events)).AsTask()
                    : call.SendAsync(TestJson.Quoted(whole))
        );

    /// <summary>Gives the adjustments.</summary>
    protected async Task<string> SendAsync(string messages, string more = "'stream': false", string path = "/v1/chat/completions") =>
        (await Admin.PostAsync(path, $"{{'model': 'a', 'messages': [{messages}], {more}}}"))
            .Expect(200)
            .Json.At("router.attempts.0.adjustments")
            .Items()
            .Aggregate("", (all, sentence) => $"{all}{sentence}\n");
}
