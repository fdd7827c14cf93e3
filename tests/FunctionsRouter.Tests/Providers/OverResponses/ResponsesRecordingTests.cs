namespace FunctionsRouter.Tests.Providers;

/// <summary>Replays real exchanges with the Responses API, from the folder `more-recordings` beside ROUTER_TEST_RECORDINGS.</summary>
public class ResponsesRecordingTests(RouterFixture fixture) : OverResponsesTest(fixture)
{
    [Theory]
    [InlineData("azure-stream-text", "success", "4", "", "stop")]
    [InlineData("azure-tool-call", "success", "", "azure_weather({\"city\":\"Berlin\"})", "tool_calls")]
    [InlineData("azure-tool-result-follow-up", "success", "Berlin is currently **15°C** with winds around **10 km/h**.", "", "stop")]
    [InlineData("reasoning", "success", "Mexico City (Ciudad de México).", "", "stop")]
    [InlineData("stream-max-tokens-all-reasoning", "success", "", "", "length")]
    [InlineData("stream-reasoning-tool-call", "success", "", "best_language_to_learn({})", "tool_calls")]
    [InlineData("error-400-context-length", "context_overflow", "", "", null)]
    [InlineData("error-mid-stream-quota", "quota_exhausted", "", "", null)]
    public async Task A_recording_replays_for_chat_and_Responses_callers(
        string name,
        string outcome,
        string text,
        string calls,
        string? finish
    )
    {
        var file = Path.Combine(Expect.PathFrom("ROUTER_TEST_RECORDINGS"), "..", "more-recordings", "openai-responses", $"{name}.json");
        Assert.SkipUnless(File.Exists(file), "The recordings of the Responses API are missing.");
        var recorded = JsonElement.Parse(File.ReadAllBytes(file)).Get("response");
        var (body, streams) = (recorded.Get("body").GetString()!, name.Contains("stream", StringComparison.Ordinal));
        await UseResponsesAsync();
        Fake.Script("a", call => call.SendAsync(body, recorded.Get("status").GetInt32()));

        var chat = await (streams ? Admin.StreamAsync(more: "'stream_options': {'include_usage': true}") : Admin.ChatAsync());

        Assert.Equal($"a:{outcome}", chat.Attempts.Split(' ')[0]);
        if (finish is not null)
        {
            var whole = streams
                ? JsonElement.Parse(body.Split('\n').Last(line => line.StartsWith("data:", StringComparison.Ordinal))[5..]).Get("response")
                : JsonElement.Parse(body);
            Assert.Equal(
                new(text, "", calls, finish, $"{whole.At("usage.input_tokens")}+{whole.At("usage.output_tokens")}"),
                Gist.Of(chat)
            );

            var response = await FinishedAsync(streams ? "stream" : "plain");
            Assert.Equal(whole.Get("output").Each("type"), response.Get("output").Each("type"));
            Assert.Equal(whole.Get("output").Each("phase"), response.Get("output").Each("phase"));
            Assert.Equal(whole.Get("status").Text(), response.Get("status").Text());
        }
    }

    [Fact]
    public async Task What_is_sent_fits_OpenAIs_schema()
    {
        var document = JsonElement.Parse(File.ReadAllBytes(Expect.PathFrom("ROUTER_TEST_OPENAI_SPEC")), new() { MaxDepth = 128 });
        await UseResponsesAsync();
        Output(Thought, Said("Looking.", "commentary"), Called);
        var message = (await Admin.ChatAsync(Tools)).Json.At("choices.0.message");

        await SentAsync(
            $"{Tools}, 'messages': [{Question}, {message}, {{'role': 'tool', 'tool_call_id': '{message.At("tool_calls.0.id")}', 'content': '1'}}]"
        );

        Expect.Conforms(Expect.Schema(document, "#/components/schemas/CreateResponse"), Sent);
    }
}
