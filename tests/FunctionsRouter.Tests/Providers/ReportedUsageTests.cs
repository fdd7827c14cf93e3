using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Tests.Providers;

public class ReportedUsageTests(RouterFixture fixture) : ScriptedAnswerTest(fixture)
{
    [Theory]
    [InlineData(
        "anthropic",
        3,
        "{'type': 'message_start', 'message': {'usage': {'input_tokens': 9000, 'output_tokens': 1}}}",
        "{'type': 'content_block_delta', 'index': 0, 'delta': {'text': '12345678'}}"
    )]
    [InlineData(
        "gemini",
        70,
        "{'candidates': [{'content': {'parts': [{'text': 'hi'}]}}], 'usageMetadata': {'promptTokenCount': 9000, 'candidatesTokenCount': 70}}",
        "{}"
    )]
    [InlineData(
        "openai",
        70,
        "{'choices': [{'delta': {'content': 'hi'}}]}",
        "{'error': {'message': 'Down.'}, 'usage': {'prompt_tokens': 9000, 'completion_tokens': 70}}"
    )]
    [InlineData(
        "cohere",
        70,
        "{'delta': {'message': {'content': {'text': 'hi'}}}}",
        "{'delta': {'finish_reason': 'ERROR', 'usage': {'billed_units': {'input_tokens': 9000, 'output_tokens': 70}}}}"
    )]
    public async Task A_cut_stream_is_charged_what_was_reported_and_an_estimate_of_what_followed(
        string kind,
        int output,
        string first,
        string second
    )
    {
        await ScriptAsync(kind, "", first, second);
        var attempt = (await Admin.StreamAsync()).Events[^1].At("error.attempts.0");
        Assert.Equal((9000, output), (attempt.Get("input_tokens").Count(), attempt.Get("output_tokens").Count()));
    }

    [Theory]
    [InlineData("'usage': {'prompt_tokens': 1, 'cost': 0.25}", "0.25")]
    [InlineData("'usage': {'cost': 0.25}", "0.25")]
    [InlineData("'usage': {'prompt_tokens': 1, 'cost': {'total_cost': 0.25}}", "0.25")]
    [InlineData("'usage': {'prompt_tokens': 1, 'cost_in_usd_ticks': 2500000000}", "0.25")]
    [InlineData("'usage': {'prompt_tokens': 1, 'cost': 0.05, 'is_byok': true, 'cost_details': {'upstream_inference_cost': 0.2}}", "0.25")]
    [InlineData("'usage': {'prompt_tokens': 1}, 'cost': {'usd': 0.25}", "0.25")]
    [InlineData("'usage': {'prompt_tokens': 1, 'cost': -1}", "")]
    [InlineData("'usage': {'prompt_tokens': 1, 'cost': 1e300}", "")]
    public void A_reported_cost_is_read_wherever_providers_put_it(string fields, string usd) =>
        Assert.Equal(usd, $"{new OpenAIReader(false).Read(TestJson.Parse($"{{{fields}}}")).Usage!.ReportedCostUsd}");

    [Fact]
    public void The_tier_that_served_is_read_from_each_format()
    {
        var streamed = new OpenAIReader(false);
        streamed.Read(TestJson.Parse("{'service_tier': 'priority'}"));
        Reply[] replies =
        [
            streamed.Read(TestJson.Parse("{'usage': {'prompt_tokens': 1}}")),
            new AnthropicReader().Read(TestJson.Parse("{'content': [], 'usage': {'input_tokens': 1, 'service_tier': 'priority'}}")),
            new GeminiReader().Read(TestJson.Parse("{'usageMetadata': {'promptTokenCount': 1, 'trafficType': 'ON_DEMAND_PRIORITY'}}")),
        ];
        Assert.All(replies, reply => Assert.Equal("priority", reply.Usage!.ServiceTier));
    }

    [Theory]
    [InlineData(
        "gemini",
        "{'candidates': [{'content': {'parts': [{'text': 'hi'}]}}], 'usageMetadata': {'candidatesTokenCount': 10, 'totalTokenCount': 100}}",
        0
    )]
    [InlineData("openai", "{'choices': [{'message': {'content': 'hi'}}], 'usage': {'prompt_tokens': 90, 'num_cached_tokens': 40}}", 40)]
    [InlineData(
        "gemini",
        "{'candidates': [{'content': {'parts': [{'text': 'hi'}]}}], 'usageMetadata': {'promptTokenCount': 10, 'toolUsePromptTokenCount': 80}}",
        0
    )]
    [InlineData(
        "anthropic",
        "{'content': [{'text': 'hi'}], 'usage': {'input_tokens': 10, 'iterations': [{'type': 'compaction', 'input_tokens': 80}, {'type': 'message', 'input_tokens': 10}]}}",
        0
    )]
    public async Task Tokens_that_a_provider_counts_apart_are_counted(string kind, string body, int cached)
    {
        await ScriptAsync(kind, body);
        var answer = await Admin.RouteAsync();
        Assert.Equal(("90", $"{cached}"), (answer["usage.prompt_tokens"], answer["usage.prompt_tokens_details.cached_tokens"]));
    }
}
