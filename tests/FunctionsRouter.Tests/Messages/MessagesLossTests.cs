namespace FunctionsRouter.Tests.Messages;

public class MessagesLossTests(RouterFixture fixture) : MessagesTest(fixture)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_provider_s_own_fields_are_kept_at_every_level(bool streamed)
    {
        static string Completion(string part) =>
            $"{{'citations': ['c'], 'choices': [{{'{part}': {{'content': 'Hi', 'mood': 'm'}}, 'filters': 'f', 'finish_reason': 'stop'}}]}}";
        Script("a", Completion("message"), Completion("delta"));

        var answer = (await AskAsync(streamed ? "'stream': true" : "")).Expect(200);

        Expect.Json(
            "{'completion': {'citations': ['c']}, 'choice': {'filters': 'f'}, 'message': {'mood': 'm'}}",
            (streamed ? answer.Events[^2] : answer.Json).Get("provider_fields")
        );
    }

    [Fact]
    public async Task A_request_that_only_fills_the_prompt_cache_reaches_claude_as_it_is()
    {
        await UseAsync(Gpt, Claude);
        Script(
            Claude,
            "{'id': 'msg_1', 'type': 'message', 'role': 'assistant', 'content': [], 'stop_reason': 'max_tokens', 'usage': {'input_tokens': 9, 'output_tokens': 0}}"
        );

        var answer = (await AskAsync("'max_tokens': 0")).Expect(200);

        Assert.Equal(("msg_1", "max_tokens"), (answer["id"], answer["stop_reason"]));
        Assert.Equal(0, Assert.Single(Fake.Calls).Body.Get("max_tokens").Count());
    }
}
