using FunctionsRouter.Tests.Providers.Rules;

namespace FunctionsRouter.Tests.Messages;

public abstract class MessagesTest(RouterFixture fixture) : VendorTest(fixture)
{
    protected const string Claude = "claude-sonnet-5";
    protected const string Gpt = "gpt-4.1";
    protected const string Tool = "'tools': [{'name': 'f', 'input_schema': {'type': 'object'}}]";

    /// <summary>Later fields replace earlier ones.</summary>
    protected static string Body(string fields) =>
        $"{{'model': 'auto', 'max_tokens': 2000, 'messages': [{Question}]{(fields.Length > 0 ? ", " : "")}{fields}}}";

    private protected static void AssertError(HttpAnswer answer, int status, string type)
    {
        Assert.Equal((status, "error", type), (answer.Status, answer["type"], answer["error.type"]));
        Assert.Equal(answer["request_id"], answer.Header("request-id"));
    }

    /// <summary>Joins a stream as a client does, and checks its order on the way.</summary>
    private protected static JsonElement Joined(HttpAnswer answer)
    {
        var names = answer
            .Text.Split('\n')
            .Where(line => line.StartsWith("event: ", StringComparison.Ordinal))
            .Select(line => line[7..])
            .ToList();
        Assert.Equal(names, answer.Events.Select(item => item.Get("type").ToString()));
        Assert.Matches(
            "^message_start (content_block_start (content_block_delta )*content_block_stop )*message_delta message_stop$",
            string.Join(' ', names.Where(name => name != "ping"))
        );
        var blocks = new List<JsonObject>();
        foreach (var item in answer.Events.Where(item => item.Get("index").Exists()))
        {
            blocks.AddRange(item.Get("content_block").Exists() ? [item.Get("content_block").Editable()] : []);
            Assert.Equal(blocks.Count - 1, item.Get("index").Count());
            foreach (var field in item.Get("delta").Fields().Where(field => field.Name != "type"))
            {
                blocks[^1][field.Name] = $"{blocks[^1][field.Name]}{field.Value}";
            }
        }

        foreach (var block in blocks)
        {
            if (block.Remove("partial_json", out var input))
            {
                block["input"] = JsonNode.Parse($"{input}");
            }
        }

        var ending = answer.Events[^2];
        return RouterJson.Element(
            new
            {
                content = blocks,
                stop_reason = ending.At("delta.stop_reason"),
                usage = ending.Get("usage"),
            }
        );
    }

    private protected Task<HttpAnswer> AskAsync(string fields = "", Client? client = null) =>
        (client ?? Admin).PostAsync("/v1/messages?beta=true", Body(fields));

    private protected async Task<JsonElement> MessageAsync(bool streamed, string fields = "")
    {
        var answer = (await AskAsync(streamed ? $"'stream': true, {fields}".TrimEnd(',', ' ') : fields)).Expect(200);
        return streamed ? Joined(answer) : answer.Json;
    }

    protected void Script(string model, string whole, params string[] events) =>
        Fake.Script(
            model,
            async call =>
            {
                foreach (var item in call.IsStreamed ? events : [])
                {
                    await call.EventAsync(TestJson.Quoted(item));
                }

                await (call.IsStreamed ? Task.CompletedTask : call.SendAsync(TestJson.Quoted(whole)));
            }
        );
}
