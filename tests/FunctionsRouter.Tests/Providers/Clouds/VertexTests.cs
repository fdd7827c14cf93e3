using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Tests.Providers.Clouds;

public class VertexTests(RouterFixture fixture) : VertexTest(fixture)
{
    private const string Claude = "claude-haiku-4-5@20251001";

    [Theory]
    [InlineData("gemini-3.5-flash", false, "google/models/gemini-3.5-flash:generateContent")]
    [InlineData("gemini-3.5-flash", true, "google/models/gemini-3.5-flash:streamGenerateContent?alt=sse")]
    [InlineData(Claude, false, $"anthropic/models/{Claude}:rawPredict")]
    [InlineData(Claude, true, $"anthropic/models/{Claude}:streamRawPredict")]
    public async Task Each_makers_model_is_called_at_its_own_path_and_priced(string model, bool streams, string path)
    {
        await using var google = await UseAsync(model);
        var answer = await (streams ? Admin.StreamAsync() : Admin.ChatAsync());
        var call = Fake.Calls.Single();

        Assert.Equal(("a:success", $"{Location}/publishers/{path}"), (answer.Attempts, call.Path));
        Assert.Equal($"Bearer {FakeGoogle.Token(1)}", call.Headers["authorization"]);
        Assert.DoesNotContain(call.Headers.Keys, name => name.EndsWith("api-key", StringComparison.Ordinal));
        Assert.Equal(("", model == Claude ? "vertex-2023-10-16" : null), (call.Model, call.Body.Get("anthropic_version").Text()));
        Assert.Equal(model == Claude ? 1 : 1.5m, Service<LiveConfig>().Current.FindModel("a")!.Pricing!.Base.Input);
    }

    [Fact]
    public async Task A_Messages_request_passes_through_to_Claude()
    {
        await using var google = await UseAsync(Claude);
        var answer = await Admin
            .With("anthropic-beta", "new-thing")
            .PostAsync(
                "/v1/messages",
                "{'model': 'a', 'max_tokens': 50, 'novel': 1, 'messages': [{'role': 'user', 'content': 'hi', 'mine': 2}]}"
            );
        var call = Fake.Calls.Single();

        answer.Expect(200);
        Assert.Equal(
            ($"{Location}/publishers/anthropic/models/{Claude}:rawPredict", "new-thing"),
            (call.Path, call.Headers["anthropic-beta"])
        );
        Assert.Equal(["anthropic_version", "max_tokens", "messages", "novel"], call.Body.Fields().Select(field => field.Name).Order());
    }

    [Fact]
    public async Task Claude_is_left_out_for_a_linked_image()
    {
        await using var google = await UseAsync(Claude);
        var answer = await Admin.PostAsync(
            "/v1/chat/completions",
            "{'model': 'auto', 'messages': [{'role': 'user', 'content': [{'type': 'image_url', 'image_url': {'url': 'https://example.invalid/a.png'}}]}]}"
        );

        Assert.Equal("b:success", answer.Attempts);
    }

    [Theory]
    [InlineData("gemini-embedding-001", ":predict", 1, "parameters.outputDimensionality")]
    [InlineData("text-embedding-005", ":predict", 1, "parameters.outputDimensionality")]
    [InlineData("gemini-embedding-2", ":embedContent", 2, "embedContentConfig.outputDimensionality")]
    public async Task Embeddings_take_the_method_of_their_model(string model, string method, int calls, string dimensions)
    {
        await using var google = await UseAsync(model);
        var answer = (await Admin.PostAsync("/v1/embeddings", "{'model': 'a', 'input': ['x', 'y'], 'dimensions': 3}")).Expect(200);

        Assert.Equal(["0.25", "0.25"], answer.Json.Get("data").Each("embedding.0"));
        Assert.Equal(
            Enumerable.Repeat($"{Location}/publishers/google/models/{model}{method}", calls),
            Fake.Calls.Select(call => call.Path)
        );
        Assert.Equal(3, Fake.Calls[0].Body.At(dimensions).Count());
        Assert.True(calls > 1 || answer["usage.prompt_tokens"] == "6", answer.Text);
    }

    [Theory]
    [InlineData("claude-stream-text", "success", "Olá", "")]
    [InlineData("claude-stream-tool-call", "success", "", "weather")]
    [InlineData("claude-tool-call", "success", "", "weather")]
    [InlineData("gemini-stream-tool-call", "success", "", "weather")]
    [InlineData("gemini-text", "success", "4", "")]
    [InlineData("gemini-error-400-context-length", "context_overflow", "", "")]
    public async Task A_recording_replays(string name, string outcome, string text, string tool)
    {
        var file = Path.Combine(Expect.PathFrom("ROUTER_TEST_RECORDINGS"), "..", "more-recordings", "vertex", $"{name}.json");
        Assert.SkipUnless(File.Exists(file), "There is no folder more-recordings beside the recordings.");
        var recording = JsonElement.Parse(File.ReadAllBytes(file));
        var path = recording.At("request.path").Text()!;
        await using var google = await UseAsync(path.Split('/')[^1].Split(':')[0]);
        Fake.Script("*", call => call.SendAsync(recording.At("response.body").Text()!, recording.At("response.status").GetInt32()));
        var streams = name.Contains("stream", StringComparison.Ordinal);
        var answer = await (streams ? Admin.StreamAsync(more: "'stream_options': {'include_usage': true}") : Admin.ChatAsync());

        Assert.StartsWith($"a:{outcome}", answer.Attempts);
        Assert.Equal(path.Split("/publishers/")[1], Fake.Calls[0].Path.Split("/publishers/")[1]);
        Assert.All(
            ["anthropic_version", "stream", "model"],
            field => Assert.Equal($"{recording.At($"request.body.{field}")}", $"{Fake.Calls[0].Body.Get(field)}")
        );
        if (outcome == "success")
        {
            var gist = Gist.Of(answer);
            Assert.Contains(text, gist.Text);
            Assert.Equal(tool, gist.Calls.Split('(')[0]);
            Assert.NotEqual("estimated", gist.Tokens);
        }
    }

    [Fact]
    public async Task The_probe_tries_the_token_and_asks_no_model()
    {
        await using var google = await UseAsync(Claude);
        Assert.Null(await ProbeAsync());
        Fake.Fail("*", FaultKind.BadKey);
        var refused = await ProbeAsync();

        Assert.Equal(Outcome.Credentials, refused?.Outcome);
        Assert.DoesNotContain(FakeGoogle.Token(1), refused!.Message);
        Assert.Empty(Fake.Calls);
    }
}
