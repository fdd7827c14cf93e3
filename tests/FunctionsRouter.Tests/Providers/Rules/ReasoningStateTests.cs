namespace FunctionsRouter.Tests.Providers.Rules;

public class ReasoningStateTests(RouterFixture fixture) : VendorTest(fixture)
{
    private const string Secret = "c2lnbmVk";

    [Fact]
    public async Task A_signature_returns_only_to_the_model_and_account_that_made_it()
    {
        await UseAsync("claude-haiku-4-5", "claude-sonnet-4-6");
        var id = (
            await AnswerOnceAsync(
                "claude-haiku-4-5",
                $"{{'stop_reason': 'tool_use', 'content': [{{'type': 'thinking', 'thinking': 'Hm.', 'signature': '{Secret}'}}, {{'type': 'tool_use', 'id': 't1', 'name': 'f', 'input': {{}}}}]}}"
            )
        )["choices.0.message.tool_calls.0.id"];
        var loop = $"'reasoning_effort': 'low', 'messages': [{Question}, {Loop(id)}]";

        var own = await SentAsync($"'model': 'm0', {loop}");
        Assert.Equal((Secret, "enabled"), (own.At("messages.1.content.0.signature").Text(), own.At("thinking.type").Text()));

        var otherAccount = await SentAsync($"'model': 'm0', {loop}", Admin.With("x-provider-key", "anthropic=another-fake-key-0123456789"));
        Assert.Equal(
            ("tool_use", "disabled"),
            (otherAccount.At("messages.1.content.0.type").Text(), otherAccount.At("thinking.type").Text())
        );

        var otherModel = await ChatAsync($"'model': 'm1', {loop}");
        Assert.DoesNotContain(Secret, Fake.Calls[^1].Body.GetRawText(), StringComparison.Ordinal);
        Assert.Contains("without its reasoning state", Assert.Single(AdjustmentsOf(otherModel)), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("claude-sonnet-4-6")]
    [InlineData("claude-fable-5")]
    public async Task Adaptive_thinking_stays_on_after_a_turn_without_any(string model)
    {
        await UseAsync(model);
        Assert.Equal(
            "adaptive",
            (await SentAsync($"'reasoning_effort': 'high', 'messages': [{Question}, {Loop()}]")).At("thinking.type").Text()
        );
    }

    [Fact]
    public async Task An_id_of_the_first_release_still_carries_its_state()
    {
        // In that release's format: the signature, marked with a provider named gemini and no model.
        await UseAsync("gemini-3.1-pro-preview");
        var sent = await SentAsync($"'messages': [{Question}, {Loop("t1__state_8a1b99aegwSAImMybG5ibVZrIgM")}]");

        Assert.Equal(
            (Secret, "t1"),
            (sent.At("contents.1.parts.0.thoughtSignature").Text(), sent.At("contents.1.parts.0.functionCall.id").Text())
        );
    }

    [Theory]
    [InlineData($"'reasoning_details': [{{'type': 'reasoning.encrypted', 'data': '{Secret}'}}]")]
    [InlineData($"'thinking_blocks': [{{'type': 'thinking', 'signature': '{Secret}'}}]")]
    [InlineData($"'encrypted_content': '{Secret}'")]
    [InlineData($"'never_seen': '{Secret}'")]
    [InlineData(
        $"'tool_calls': [{{'id': 't1', 'type': 'function', 'function': {{'name': 'f', 'arguments': '{{}}'}}, 'never_seen': '{Secret}'}}]"
    )]
    public async Task A_vendors_field_on_an_answer_returns_to_its_maker_alone(string field)
    {
        await UseAsync("maker", "other");
        var answer = await AnswerOnceAsync(
            "maker",
            $"{{'choices': [{{'finish_reason': 'stop', 'message': {{'role': 'assistant', 'content': 'x', {field}}}}}]}}"
        );
        var messages = $"'messages': [{Question}, {answer["choices.0.message"]}, {Question}]";

        var own = (await SentAsync($"'model': 'm0', {messages}")).GetRawText();
        Assert.Contains(Secret, own, StringComparison.Ordinal);
        Assert.DoesNotContain("router_origin", own, StringComparison.Ordinal);

        var other = await ChatAsync($"'model': 'm1', {messages}");
        Assert.DoesNotContain(Secret, Fake.Calls[^1].Body.GetRawText(), StringComparison.Ordinal);
        Assert.NotEmpty(AdjustmentsOf(other));
    }

    [Fact]
    public async Task The_id_of_a_call_names_the_maker_of_a_message_that_a_client_rebuilt()
    {
        await UseAsync("maker", "other");
        var answer = await AnswerOnceAsync(
            "maker",
            $"{{'choices': [{{'finish_reason': 'tool_calls', 'message': {{'encrypted_content': '{Secret}', 'tool_calls': [{{'id': 't1', 'function': {{'name': 'f'}}}}]}}}}]}}"
        );
        var messages =
            $"'messages': [{Question}, {Loop(answer["choices.0.message.tool_calls.0.id"], more: $"'encrypted_content': '{Secret}',")}]";

        var own = await SentAsync($"'model': 'm0', {messages}");
        Assert.Equal((Secret, "t1"), (own.At("messages.1.encrypted_content").Text(), own.At("messages.1.tool_calls.0.id").Text()));
        Assert.DoesNotContain(Secret, (await SentAsync($"'model': 'm1', {messages}")).GetRawText(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_streamed_answer_names_its_maker_once()
    {
        await UseAsync("maker");
        Fake.Script(
            "maker",
            async call =>
            {
                await call.DeltaAsync(new { encrypted_content = "a" });
                await call.DeltaAsync(new { content = "x", encrypted_content = "b" }, "stop");
            }
        );
        var deltas = (await Admin.StreamAsync()).Events.ConvertAll(item => item.At("choices.0.delta"));
        string Joined(string name) => string.Concat(deltas.Select(delta => delta.Get(name).Text()));

        var sent = await SentAsync(
            $"'stream': true, 'messages': [{Question}, {{'role': 'assistant', 'content': 'x', 'encrypted_content': '{Joined("encrypted_content")}', 'router_origin': '{Joined("router_origin")}'}}, {Question}]"
        );
        Assert.Equal("ab", sent.At("messages.1.encrypted_content").Text());
    }

    [Fact]
    public async Task State_of_unknown_origin_reaches_no_model_while_the_callers_own_fields_pass()
    {
        await UseAsync("lenient");
        var sent = await SentAsync(
            $"'messages': [{Question}, {{'role': 'assistant', 'mine': 1, 'reasoning_opaque': '{Secret}', 'content': [{{'type': 'thinking', 'signature': '{Secret}'}}, {{'type': 'text', 'text': 'x'}}]}}, {Question}]"
        );

        Expect.Json("{'role': 'assistant', 'mine': 1, 'content': [{'type': 'text', 'text': 'x'}]}", sent.At("messages.1"));
    }

    private async Task<HttpAnswer> AnswerOnceAsync(string model, string json)
    {
        Fake.Script(model, call => Fake.Count(model) == 1 ? call.SendAsync(TestJson.Quoted(json)) : call.AnswerAsync("ok"));
        return (await ChatAsync("'model': 'm0'")).Expect(200);
    }
}
