using System.ClientModel;
using FunctionsRouter.Cli.Simulation;
using OpenAI;
using OpenAI.Chat;

namespace FunctionsRouter.Tests.Routing;

public class RouteTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Fact]
    public async Task Route_answers_and_explains_itself()
    {
        Fake.Say("a", "one two three");
        var answer = (await Admin.RouteAsync(query: "Write a haiku about rain")).Expect(200);

        Assert.Equal(
            ("one two three", "a", "fake", "False", "False"),
            (answer["answer"], answer["model_used"], answer["provider_used"], answer["used_fallback"], answer["cached"])
        );
        Assert.Equal(("creative_writing", "model"), (answer["query_classification.query_type"], answer["query_classification.matched_by"]));
        Assert.Equal((answer.Json.At("usage.prompt_tokens").GetDecimal() + 2 * 3) / 1_000_000, answer.Json.Get("cost_usd").GetDecimal());
        Assert.Equal(
            [answer["request_id"], "a", "fake", "creative_writing", "1", "off"],
            new[]
            {
                "x-request-id",
                "x-router-model",
                "x-router-provider",
                "x-router-query-type",
                "x-router-attempts",
                "x-router-cache",
            }.Select(answer.Header)
        );
    }

    [Fact]
    public async Task Unknown_fields_pass_through_both_ways_and_options_do_not()
    {
        await ConfigureAsync("'models': [{'id': 'mini', 'model': 'vendor-name', 'parameters': {'temperature': 0.2, 'seed': 1}}]");
        Fake.Script(
            "vendor-name",
            call =>
                call.SendAsync(
                    TestJson.Quoted("{'novel': 1, 'choices': [{'message': {'content': 'hi', 'extra': 2}, 'finish_reason': 'stop'}]}")
                )
        );

        var answer = await Admin.ChatAsync("'seed': 7, 'future_field': {'x': [1]}, 'router': {'top_k': 1}");

        Expect.Json(
            "{'model': 'vendor-name', 'messages': [{'role': 'user', 'content': 'hello'}], 'temperature': 0.2, 'seed': 7, 'future_field': {'x': [1]}}",
            Fake.Calls[0].Body
        );
        Assert.Equal($"Bearer {Fake.Key}", Fake.Calls[0].Headers["Authorization"]);
        Assert.Equal(
            ("mini", "1", "2", "True"),
            (answer["model"], answer["novel"], answer["choices.0.message.extra"], answer["usage.estimated"])
        );
    }

    [Fact]
    public async Task The_official_client_works_streamed_and_not()
    {
        var client = new OpenAIClient(new ApiKeyCredential(Admin.Key!), new() { Endpoint = new($"{Admin.Url}/v1") });
        Fake.Say("a", "Grüße aus 東京");

        var whole = await client.GetChatClient("auto").CompleteChatAsync("hello");
        var pieces = client.GetChatClient("auto").CompleteChatStreamingAsync("hello").ToBlockingEnumerable().ToList();
        var models = await client.GetOpenAIModelClient().GetModelsAsync();

        Assert.Equal("Grüße aus 東京", whole.Value.Content[0].Text);
        Assert.Equal("Grüße aus 東京", string.Concat(pieces.SelectMany(piece => piece.ContentUpdate).Select(part => part.Text)));
        Assert.Equal(ChatFinishReason.Stop, pieces.Single(piece => piece.FinishReason is not null).FinishReason);
        Assert.Equal(3, pieces[^1].Usage.OutputTokenCount);
        Assert.Equal(["auto", "a", "b"], models.Value.Select(model => model.Id));
    }

    [Fact]
    public async Task A_stream_reaches_the_caller_before_it_ends()
    {
        var rest = new TaskCompletionSource();
        Fake.Script(
            "a",
            async call =>
            {
                await call.DeltaAsync(new { content = "early" });
                await rest.Task;
                await call.DeltaAsync(new { }, "stop");
            }
        );

        using var response = await Client.Http.SendAsync(
            Admin.Request("POST", "/v1/route", "{'query': 'hi', 'stream': true}"),
            HttpCompletionOption.ResponseHeadersRead
        );
        using var reader = new StreamReader(await response.Content.ReadAsStreamAsync());
        Assert.Equal("a", response.Headers.GetValues("x-router-model").Single());
        Assert.Contains("early", await reader.ReadLineAsync());
        rest.SetResult();
        Assert.EndsWith("data: [DONE]\n\n", await reader.ReadToEndAsync());
    }

    [Fact]
    public async Task Case_20_a_prompt_too_long_for_the_cheap_model_skips_it()
    {
        await ConfigureAsync("'models': [{'id': 'a', 'priority': 9, 'context_window': 16385}, {'id': 'b', 'context_window': 128000}]");
        Assert.Equal("b:success", (await Admin.RouteAsync(query: string.Concat(Enumerable.Repeat("word ", 17_000)))).Attempts);
        Assert.Equal("b:success", (await Admin.RouteAsync("'max_tokens': 16385")).Attempts);
        Assert.Equal("a:success", (await Admin.RouteAsync(query: string.Concat(Enumerable.Repeat("system ", 16_000)))).Attempts);
    }

    [Fact]
    public async Task Case_20_reported_overflow_moves_to_a_larger_model_and_leaves_no_mark()
    {
        await ConfigureAsync(
            "'models': [{'id': 'a', 'priority': 9, 'context_window': 16385}, {'id': 'tiny', 'priority': 8, 'context_window': 4000}, {'id': 'b'}]"
        );
        Fake.Fail("a", FaultKind.ContextOverflow);

        Assert.Equal("a:context_overflow b:success", (await Admin.RouteAsync()).Attempts);
        Assert.Equal("0", await CircuitAsync("a", "consecutive_failures"));
    }

    [Fact]
    public async Task A_simulated_model_never_stands_in_for_a_real_one()
    {
        await ConfigureAsync(
            "'providers': {'real': {'kind': 'openai', 'base_url': 'URL/v1'}, 'sim': {'kind': 'simulated'}}, 'models': [{'id': 'a', 'fallback': 's'}, {'id': 's', 'provider': 'sim'}]"
        );
        Fake.Fail("a", FaultKind.ServerError);

        (await Admin.RouteAsync()).Expect(502, "all_models_failed");
        Assert.Contains("simulated", (await Admin.RouteAsync("'model': 's'"))["answer"]);

        var shaped = await Admin.RouteAsync(
            "'model': 's', 'response_format': {'properties': {'tags': {'type': 'array', 'items': {'type': 'string'}}, 'size': {'enum': [3, 4]}}}"
        );
        Expect.Json("{'tags': ['simulated'], 'size': 3}", shaped.Json.Get("answer"));
    }
}
