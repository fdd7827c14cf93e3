namespace FunctionsRouter.Tests.Providers.Rules;

public class PromptCacheTests(RouterFixture fixture) : VendorTest(fixture)
{
    private const string Mark = "'cache_control': {'type': 'ephemeral', 'ttl': '1h'}";
    private const string Call = "'id': 'c1', 'type': 'function', 'function': {'name': 'f', 'arguments': '{}'}";
    private const string Asked = $"{Question}, {{'role': 'assistant', 'tool_calls': [{{{Call}}}]}}";

    [Theory]
    [InlineData($"'tools': [{{'type': 'function', 'function': {{'name': 'f'}}, {Mark}}}]", "tools.0")]
    [InlineData($"'tools': [{{'type': 'function', 'function': {{'name': 'f', {Mark}}}}}]", "tools.0")]
    [InlineData($"'messages': [{{'role': 'system', 'content': 's', {Mark}}}, {Question}]", "system.0")]
    [InlineData($"'messages': [{{'role': 'user', 'content': 'hi', {Mark}}}]", "messages.0.content.0")]
    [InlineData(
        $"'messages': [{{'role': 'user', 'content': [{{'type': 'text', 'text': 'a', {Mark}}}, {{'type': 'text', 'text': 'b'}}]}}]",
        "messages.0.content.0"
    )]
    [InlineData(
        $"'messages': [{Question}, {{'role': 'user', 'content': [{{'type': 'text', 'text': '', {Mark}}}]}}]",
        "messages.0.content.0"
    )]
    [InlineData($"'messages': [{Asked}, {{'role': 'tool', 'tool_call_id': 'c1', 'content': 'x', {Mark}}}]", "messages.2.content.0")]
    [InlineData(
        $"'messages': [{Asked}, {{'role': 'tool', 'tool_call_id': 'c1', 'content': [{{'type': 'text', 'text': 'x', {Mark}}}]}}]",
        "messages.2.content.0"
    )]
    [InlineData(
        $"'messages': [{Question}, {{'role': 'assistant', 'tool_calls': [{{{Call}, {Mark}}}]}}, {{'role': 'tool', 'tool_call_id': 'c1', 'content': 'x'}}]",
        "messages.1.content.0"
    )]
    [InlineData(
        $"'messages': [{Question}, {{'role': 'assistant', 'content': [{{'type': 'text', 'text': 'So ', {Mark}}}]}}]",
        "messages.1.content.0"
    )]
    public async Task A_mark_reaches_claude_and_a_proxy_and_is_told_where_it_is_left_out(string fields, string path)
    {
        await UseAsync("claude-haiku-4-5", "proxy", "mistral-small-2603", "gemini-2.5-pro");

        Expect.Json("{'type': 'ephemeral', 'ttl': '1h'}", (await SentAsync($"'model': 'm0', {fields}")).At($"{path}.cache_control"));
        Assert.Contains("ephemeral", (await SentAsync($"'model': 'm1', {fields}")).GetRawText(), StringComparison.Ordinal);
        foreach (var model in new[] { "m2", "m3" })
        {
            var answer = await ChatAsync($"'model': '{model}', {fields}");
            Assert.Equal($"{model}:success", answer.Attempts);
            Assert.Contains(AdjustmentsOf(answer), sentence => sentence.Contains("cache_control' was left out", StringComparison.Ordinal));
        }
    }

    [Fact]
    public async Task Of_too_many_marks_the_first_and_the_last_are_kept()
    {
        await UseAsync("claude-sonnet-5");
        var parts = string.Join(
            ", ",
            Enumerable.Repeat("{'type': 'text', 'text': 'a', 'prompt_cache_breakpoint': {'mode': 'explicit'}}", 6)
        );
        var sent = await SentAsync($"'messages': [{{'role': 'user', 'content': [{parts}]}}]");

        Assert.Equal(
            ["ephemeral", "", "", "ephemeral", "ephemeral", "ephemeral"],
            sent.At("messages.0.content").Each("cache_control.type")
        );
    }

    [Theory]
    [MemberData(nameof(EveryModel))]
    public async Task The_front_of_a_conversation_is_sent_the_same_on_every_turn(string model)
    {
        await UseAsync(model);
        var front =
            $"{{'role': 'developer', 'content': 'Be brief.'}}, {Question}, {Loop("functions.f:0")}, {{'role': 'assistant', 'content': 'So.'}}";
        const string Format = "'response_format': {'type': 'json_object'}";
        var early = await SentAsync($"{Format}, 'messages': [{front}, {Question}]");
        var late = await SentAsync(
            $"{Format}, 'messages': [{front}, {Question}, {Loop("functions.f:0")}, {{'role': 'system', 'content': 'Now in JSON.'}}, {Question}]"
        );

        foreach (var field in early.Fields())
        {
            Assert.StartsWith(field.Value.GetRawText().TrimEnd(']'), late.Get(field.Name).GetRawText(), StringComparison.Ordinal);
        }

        Assert.Contains("Now in JSON.", late.Get("messages").Or(late.Get("contents")).GetRawText(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_beta_header_reaches_claude_alone_and_parts_cached_answers()
    {
        await UseAsync("claude-sonnet-5", "gpt-4.1");
        var beta = Admin.With("anthropic-beta", "one,two");
        const string Cached = "'model': 'm0', 'router': {'cache': {'mode': 'cache_first'}}";
        foreach (var client in new[] { Admin, beta, beta, Admin })
        {
            (await ChatAsync(Cached, client)).Expect(200);
        }

        var other = await ChatAsync("'model': 'm1'", beta);

        Assert.Equal([null, "one,two", null], Fake.Calls.Select(call => call.Headers.GetValueOrDefault("anthropic-beta")));
        Assert.StartsWith("'anthropic-beta' was left out", Assert.Single(AdjustmentsOf(other)), StringComparison.Ordinal);
    }
}
