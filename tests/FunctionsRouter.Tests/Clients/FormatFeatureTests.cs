using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Tests.Messages;
using FunctionsRouter.Tests.Responses;

namespace FunctionsRouter.Tests.Clients;

/// <summary>A format only translates, so the router's features work alike in each, whichever kind of provider answers.</summary>
public class FormatFeatureTests(RouterFixture fixture) : MessagesTest(fixture)
{
    private const string Check = "'router': {'evaluator': {'model': 'judge'}, 'cache': {'mode': 'cache_first'}}";

    public static TheoryData<string, string, string> Cases =>
        [
            .. from format in new[] { "messages", "messages stream", "responses", "responses stream", "responses background" }
            from kinds in new[] { ("openai", "anthropic"), ("anthropic", "openai") }
            select (format, kinds.Item1, kinds.Item2),
        ];

    [Theory, MemberData(nameof(Cases))]
    public async Task Only_the_answer_that_passed_its_check_is_sent_and_cached(string format, string weak, string strong)
    {
        await ArrangeAsync(weak, strong);
        var caller = await Admin.NewKeyAsync();

        Assert.Equal(("RIGHT", "strong", false), await AskAsync(caller, format, $"'model': 'team', {Check}"));
        var calls = Fake.Calls.Count;
        Assert.Equal(("RIGHT", "strong", true), await AskAsync(caller, format, $"'model': 'team', {Check}"));
        Assert.Equal(calls, Fake.Calls.Count);
        Assert.Equal(0.5, Fake.Calls[0].Body.Get("temperature").GetDouble());
    }

    [Theory, MemberData(nameof(Cases))]
    public async Task A_token_gets_neither_the_models_nor_the_cached_answers_that_it_was_narrowed_from(
        string format,
        string weak,
        string strong
    )
    {
        const string Fields = "'model': 'team', 'router': {'cache': {'mode': 'cache_first'}}";
        await ArrangeAsync(weak, strong);
        var caller = await Admin.NewKeyAsync();
        var token = caller with { Key = (await caller.PostAsync("/v1/tokens", "{'models': ['strong']}")).Expect(201)["token"] };

        Assert.Equal(("A guess", "weak", false), await AskAsync(caller, format, Fields));
        Assert.Equal(("RIGHT", "strong", false), await AskAsync(token, format, Fields));
    }

    [Theory, MemberData(nameof(Cases))]
    public async Task A_buffered_answer_that_breaks_off_is_replaced_unseen(string format, string weak, string strong)
    {
        await ArrangeAsync(weak, strong);
        Fake.Script("weak", call => call.AnswerAsync(new(), FaultKind.Cut));

        Assert.Equal(("RIGHT", "strong", false), await AskAsync(Admin, format, "'model': 'team', 'router': {'stream_recovery': 'buffer'}"));
    }

    private static async Task<(string Text, string? Model, bool IsCached)> AskAsync(Client client, string format, string fields)
    {
        var way = format.Split(' ') is [_, var flag] ? flag : null;
        fields += way is null ? "" : $", '{way}': true";
        if (format.StartsWith("messages", StringComparison.Ordinal))
        {
            var sent = (await client.PostAsync("/v1/messages", Body(fields))).Expect(200);
            var (message, router) = way is null ? (sent.Json, sent.Json.Get("router")) : (Joined(sent), sent.Events[^2].Get("router"));
            return (string.Concat(message.Get("content").Each("text")), router.Get("model_used").Text(), router.Get("cached").IsTrue());
        }

        var answer = (await client.PostAsync("/v1/responses", $"{{'input': 'hi', {fields}}}")).Expect(200);
        var response = way switch
        {
            "stream" => EventOrder.Check(answer),
            "background" => (await client.SettledAsync(answer["id"])).Json,
            _ => answer.Json,
        };
        return (
            string.Concat(response.Get("output").Each("content.0.text")),
            response.Get("model").Text(),
            response.At("router.cached").IsTrue()
        );
    }

    private async Task ArrangeAsync(string weak, string strong)
    {
        await ConfigureAsync(
            $$"""
            'providers': {'openai': {'kind': 'openai', 'base_url': 'URL/v1'}, 'anthropic': {'kind': 'anthropic', 'base_url': 'URL', 'api_key_env': 'FAKE_API_KEY'} },
            'retry': {'max_retries': 0}, 'runs': {'max_retries': 0}, 'routes': {'team': {'models': ['weak', 'strong'], 'parameters': {'temperature': 0.5} } },
            'models': [{'id': 'weak', 'provider': '{{weak}}', 'priority': 9, 'quality': 0.3}, {'id': 'strong', 'provider': '{{strong}}', 'quality': 0.9},
              {'id': 'judge', 'provider': 'openai', 'quality': 0.1}]
            """
        );
        Fake.Script("weak", call => call.AnswerAsync("A guess"));
        Fake.Script("strong", call => call.AnswerAsync("RIGHT"));
        Fake.Script(
            "judge",
            call =>
                call.AnswerAsync(
                    RouterJson.Serialize(new { pass = call.Prompt.Contains("RIGHT", StringComparison.Ordinal), feedback = "No." })
                )
        );
    }
}
