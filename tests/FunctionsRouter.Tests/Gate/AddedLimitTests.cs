namespace FunctionsRouter.Tests.Gate;

public class AddedLimitTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Theory]
    [InlineData(400, "This model's maximum context length is 4096 tokens.")]
    [InlineData(400, "max_tokens is too large.")]
    [InlineData(413, "Request too large for this model on tokens per minute.")]
    [InlineData(429, "Request too large for this model on tokens per minute.")]
    public async Task It_is_halved_until_the_model_takes_it(int status, string message)
    {
        await ConfigureAsync("'models': [{'id': 'a', 'input_price': 1, 'output_price': 2}]");
        Fake.Script(
            "a",
            call => call.Body.Get("max_tokens").Count() > 4000 ? call.FailAsync(status, "error", message) : call.AnswerAsync("fine")
        );
        var caller = await Admin.NewKeyAsync("{'budget': {'usd': 50}}");

        (await caller.RouteAsync()).Expect(200);
        Assert.Equal("completed", (await caller.RunAsync("{'query': 'hello'}"))["status"]);
        Assert.NotEqual("fine", (await caller.RouteAsync("'max_tokens': 5000"))["answer"]);

        Assert.Equal([8192, 4096, 2048, 8192, 4096, 2048, 5000], Fake.Calls.Select(call => call.Body.Get("max_tokens").Count()));
    }

    [Theory]
    [InlineData("'reasoning': {'max_tokens': 16000}", 24192)]
    [InlineData("'generationConfig': {'thinkingConfig': {'thinkingBudget': 16000}}", 24192)]
    [InlineData("'generationConfig': {'maxOutputTokens': 20000}", 20000)]
    [InlineData("'max_new_tokens': 50", 50)]
    public async Task It_follows_what_the_request_asks_in_a_vendors_terms(string fields, int added)
    {
        var caller = await Admin.NewKeyAsync("{'budget': {'usd': 50}}");

        (await caller.RouteAsync(fields)).Expect(200);

        Assert.Equal(added, Fake.Calls[0].Body.Get("max_tokens").Count());
    }
}
