using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Providers;
using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Tests.Providers;

public class AnswerTranslationTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Theory]
    [MemberData(nameof(AnswerFixtures.Kinds), MemberType = typeof(AnswerFixtures))]
    public async Task Case_15_every_format_gives_the_same_answer_and_cost_streamed_or_not(string kind)
    {
        await ConfigureAsync(
            $"'providers': {{'p': {{'kind': '{kind}', 'base_url': 'URL'}}}}, 'models': [{{'id': 'a', 'input_price': 10, 'output_price': 20, 'cache_read_price': 1}}]"
        );
        Fake.Script("*", call => call.SendAsync(TestJson.Quoted(AnswerFixtures.ByKind[kind].Whole)));
        var whole = await Admin.ChatAsync();
        Fake.Script("*", call => call.Http.Response.WriteAsync(AnswerFixtures.Stream(kind)));
        var streamed = await Admin.StreamAsync(more: "'stream_options': {'include_usage': true}");

        var expected = new Gist(AnswerFixtures.Text, "Hm.", """f({"x":1}) g({})""", "tool_calls", "1000+50");
        Assert.Equal([expected, expected], [Gist.Of(whole), Gist.Of(streamed)]);
        Assert.All(
            [whole.Json, streamed.Events[^2]],
            last => Assert.Equal(kind == "cohere" ? 0.011m : 0.0074m, last.At("router.cost_usd").GetDecimal())
        );
    }

    [Fact]
    public async Task Anthropics_signed_thinking_goes_back_with_its_tool_call()
    {
        await ConfigureAsync("'providers': {'p': {'kind': 'anthropic', 'base_url': 'URL'}}, 'models': [{'id': 'a'}]");
        Fake.Script("*", call => call.SendAsync(TestJson.Quoted(AnswerFixtures.ByKind["anthropic"].Whole)));
        var calls = (await Admin.RouteAsync()).Json.Get("tool_calls");
        object[] messages =
        [
            new { role = "user", content = "hi" },
            new { role = "assistant", tool_calls = calls },
            .. calls
                .Each("id")
                .Select(id => new
                {
                    role = "tool",
                    tool_call_id = id,
                    content = "ok",
                }),
        ];
        await Admin.PostAsync("/v1/route", new { messages });

        Expect.Json("{'type': 'thinking', 'thinking': 'Hm.', 'signature': 'sig'}", Fake.Calls[1].Body.At("messages.1.content.0"));
        Assert.Equal(["t1", "t2"], Fake.Calls[1].Body.At("messages.2.content").Each("tool_use_id"));
    }

    [Fact]
    public async Task Embeddings_fail_over_only_to_the_same_model_elsewhere()
    {
        await ConfigureAsync(
            """
            'retry': {'max_retries': 0},
            'models': [{'id': 'small', 'model': 'text-embedding-3-small', 'priority': 9, 'fallback': 'large'}, {'id': 'large', 'model': 'text-embedding-3-large', 'priority': 8},
              {'id': 'twin', 'model': 'deployed', 'catalog_model': 'text-embedding-3-small'}, {'id': 'chat'}]
            """
        );
        Fake.Fail("text-embedding-3-small", Cli.Simulation.FaultKind.ServerError);
        var answer = await Admin.PostAsync("/v1/embeddings", "{'model': 'small', 'input': ['x', 'y']}");

        Assert.Equal(("small:transient twin:success", "/v1/embeddings"), (answer.Attempts, Fake.Calls[1].Path));
        Expect.Json("[0.25, 0.5, 1]", answer.Json.At("data.1.embedding"));
    }

    [Theory]
    [InlineData("gemini", "{'embeddings': [{'values': [1, 2]}]}", "requests.0.content.parts.0.text")]
    [InlineData("cohere", "{'embeddings': {'float': [[1, 2]]}}", "texts.0")]
    public async Task Native_embeddings_come_back_in_the_encoding_asked_for(string kind, string reply, string inputPath)
    {
        await ConfigureAsync(
            $"'providers': {{'p': {{'kind': '{kind}', 'base_url': 'URL'}}}}, 'models': [{{'id': 'e', 'kind': 'embedding'}}]"
        );
        Fake.Script("*", call => call.SendAsync(TestJson.Quoted(reply)));

        Assert.Equal(
            "AACAPwAAAEA=",
            (await Admin.PostAsync("/v1/embeddings", "{'input': 'x', 'encoding_format': 'base64'}"))["data.0.embedding"]
        );
        Assert.Equal("x", Fake.Calls[0].Body.At(inputPath).Text());
    }

    [Fact]
    public async Task Images_are_routed_and_priced()
    {
        await ConfigureAsync("'models': [{'id': 'chat', 'priority': 9}, {'id': 'painter', 'kind': 'image', 'image_price': 0.04}]");
        var answer = await Admin.PostAsync("/v1/images/generations", "{'prompt': 'a cat', 'size': '256x256'}");

        Expect.Json("{'model': 'painter', 'prompt': 'a cat', 'size': '256x256'}", Fake.Calls[0].Body);
        Assert.Equal(("c2ltdWxhdGVk", 0.04), (answer["data.0.b64_json"], answer.Json.At("router.cost_usd").Number()));
    }

    [Theory]
    [InlineData(200_000, "0.3085")]
    [InlineData(200_001, "0.612004")]
    public void Cost_covers_cache_reads_cache_writes_and_the_long_context_tier(long input, string usd)
    {
        var tier = new PriceTier
        {
            AboveInputTokens = 200_000,
            Prices = new()
            {
                Input = 4,
                Output = 15,
                CacheRead = 0.4m,
                CacheWrite = 5,
            },
        };
        var pricing = new Pricing(
            new()
            {
                Input = 2,
                Output = 10,
                CacheRead = 0.2m,
                CacheWrite = 2.5m,
            },
            tier,
            0
        );
        Assert.Equal(
            decimal.Parse(usd),
            pricing.Cost(
                new(input, 1000)
                {
                    CacheRead = 60_000,
                    CacheWrite = 13_000,
                    Reasoning = 600,
                }
            )
        );
    }

    [Theory]
    [InlineData(429, "retry-after: 7", "{}", "RateLimited", 7d)]
    [InlineData(429, "retry-after-ms: 1500", "{}", "RateLimited", 1.5)]
    [InlineData(429, "retry-after: Thu, 01 Jan 1970 00:01:00 GMT", "", "RateLimited", 60d)]
    [InlineData(429, "", "{'error': {'message': 'Please try again in 1m2.5s.'}}", "RateLimited", 62.5)]
    [InlineData(429, "", "{'error': {'details': [{'retryDelay': '12s'}]}}", "RateLimited", 12d)]
    [InlineData(429, "", "{'error': {'code': 'insufficient_quota'}}", "QuotaExhausted", null)]
    [InlineData(400, "", "{'error': {'message': 'Your credit balance is too low.'}}", "QuotaExhausted", null)]
    [InlineData(400, "", "{'error': {'details': [{'reason': 'API_KEY_INVALID'}]}}", "Credentials", null)]
    [InlineData(400, "", "{'error': {'message': 'prompt is too long: 9 tokens'}}", "ContextOverflow", null)]
    [InlineData(400, "", "{'error': {'innererror': {'code': 'ResponsibleAIPolicyViolation'}}}", "ContentPolicy", null)]
    [InlineData(200, "", "{'error': {'code': 429, 'message': 'Slow down.'}}", "RateLimited", null)]
    [InlineData(529, "", "{'error': {'type': 'overloaded_error'}}", "Transient", null)]
    [InlineData(502, "", "<html>Bad gateway</html>", "Transient", null)]
    [InlineData(422, "", "{'detail': [{'msg': 'Extra inputs are not permitted'}]}", "InvalidRequest", null)]
    public void A_failure_is_judged_by_its_body_as_well_as_its_status(
        int status,
        string header,
        string body,
        string outcome,
        double? waitSeconds
    )
    {
        var failure = FailureReader.Read(
            status,
            name => header.StartsWith($"{name}: ", StringComparison.Ordinal) ? header[(name.Length + 2)..] : null,
            TestJson.Quoted(body),
            DateTimeOffset.UnixEpoch
        );
        Assert.Equal((outcome, waitSeconds), ($"{failure.Outcome}", failure.Wait?.TotalSeconds));
    }
}
