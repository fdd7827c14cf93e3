using FunctionsRouter.Cli.Simulation.Strict;

namespace FunctionsRouter.Tests.Providers.Rules;

public class EmbeddingPartsTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Theory]
    [InlineData("gemini", 100)]
    [InlineData("cohere", 96)]
    public async Task Inputs_over_the_limit_go_in_several_calls_and_keep_their_order(string kind, int limit)
    {
        await UseAsync(kind);
        Fake.Set(new() { Strict = Vendor.Gemini });
        var answer = (await EmbedAsync(250)).Expect(200);

        var sent = Fake.Calls.SelectMany(call =>
            call.Body.Get("texts").Exists()
                ? call.Body.Get("texts").Items().Select(text => text.GetString()!)
                : call.Body.Get("requests").Each("content.parts.0.text")
        );
        Assert.Equal(Numbers(250), sent);
        Assert.Equal(Numbers(250), answer.Json.Get("data").Each("index"));

        // The fake's vectors end with their place in the call.
        Assert.Equal(Enumerable.Range(0, 250).Select(at => $"{at % limit}"), answer.Json.Get("data").Each("embedding.2"));
        Assert.Equal("e:success", answer.Attempts);
        Assert.StartsWith("'input' was split into 3 calls", answer["router.attempts.0.adjustments.0"], StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_part_that_fails_ends_the_attempt_and_the_earlier_ones_are_charged()
    {
        await UseAsync("cohere");
        Fake.Script(
            "*",
            call => Fake.Calls.Count == 2 ? call.FailAsync(503, "server_error", "Down.") : call.SendAsync(call.Format.Vectors(call)!)
        );
        var answer = await EmbedAsync(250);

        Assert.Equal(("e:transient", "96", 2), (answer.Attempts, answer["error.attempts.0.input_tokens"], Fake.Calls.Count));
    }

    [Fact]
    public async Task The_number_of_calls_is_bounded()
    {
        await UseAsync("gemini");
        Assert.Contains("at most 5000 inputs", (await EmbedAsync(5001)).Expect(400).Text, StringComparison.Ordinal);
        Assert.Empty(Fake.Calls);
    }

    private static IEnumerable<string> Numbers(int count) => Enumerable.Range(0, count).Select(at => $"{at}");

    private Task UseAsync(string kind) =>
        ConfigureAsync(
            $"'retry': {{'max_retries': 0}}, 'providers': {{'p': {{'kind': '{kind}', 'base_url': 'URL'}}}}, 'models': [{{'id': 'e', 'model': 'embed'}}]"
        );

    private Task<HttpAnswer> EmbedAsync(int count) => Admin.PostAsync("/v1/embeddings", new { model = "e", input = Numbers(count) });
}
