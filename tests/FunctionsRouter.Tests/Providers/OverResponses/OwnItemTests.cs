using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Tests.Responses;

namespace FunctionsRouter.Tests.Providers;

public class OwnItemTests(RouterFixture fixture) : OverResponsesTest(fixture)
{
    private const string Search = "'tools': [{'type': 'web_search'}]";
    private const string Novel = "{'type': 'hologram', 'id': 'ho_1', 'depth': 3}";
    private const string Ran =
        "{'type': 'code_interpreter_call', 'id': 'ci_1', 'status': 'completed', 'container_id': 'cntr_1', 'code': '1', 'outputs': []}";

    [Theory]
    [MemberData(nameof(Ways))]
    public async Task Output_items_come_back_whole_and_replay_to_their_maker(string way)
    {
        await UseResponsesAsync();
        Output(
            Thought,
            Searched,
            Novel,
            "{'type': 'reasoning', 'id': 'rs_2', 'summary': [], 'encrypted_content': 'MORE'}",
            Said("High", "commentary", Link),
            Called
        );

        var response = await FinishedAsync(
            way,
            $"{CodexTools}, 'instructions': 'Be brief.', 'reasoning': {{'effort': 'low', 'summary': 'auto'}}"
        );
        var output = response.Get("output");

        Assert.Equal(["function", "web_search", "namespace", "custom", "tool_search"], Sent.Get("tools").Each("type"));
        Expect.Json("{'effort': 'low', 'summary': 'auto'}", Sent.Get("reasoning"));
        Assert.Equal(("Be brief.", "user"), (Sent.Get("instructions").Text(), SentTypes));
        Assert.False(response.At("router.attempts.0.adjustments").Exists(), $"{response}");
        Assert.Equal(["reasoning", "web_search_call", "hologram", "reasoning", "message", "function_call"], output.Each("type"));
        Assert.Equal(
            ("tides", 3, "call_1"),
            (output.At("1.action.query").Text(), output.At("2.depth").Count(), output.At("5.call_id").Text())
        );
        Expect.Json(Link, output.At("4.content.0.annotations.0"));

        var next =
            $"{CodexTools}, 'previous_response_id': '{response.Get("id")}', 'input': [{{'type': 'function_call_output', 'call_id': 'call_1', 'output': '1'}}]";
        (await CreateAsync(next)).Expect(200);
        Assert.Equal(["", "rs_1", "ws_1", "ho_1", "rs_2", "msg_1", "fc_1", ""], Sent.Get("input").Each("id"));
        Expect.Json(Thought, Sent.At("input.1"));
        Expect.Json(Searched, Sent.At("input.2"));
        Expect.Json(Novel, Sent.At("input.3"));
        Assert.Equal("commentary", Sent.At("input.5.phase").Text());

        (await CreateAsync($"{next}, 'model': 'c'")).Expect(200);
        Assert.Equal("user assistant function_call function_call_output", SentTypes);

        Fake.Fail("a", FaultKind.ServerError);
        var failedOver = await CreateAsync(next);
        Assert.Equal("a:transient b:success", failedOver.Attempts);
        Assert.Equal(["user", "assistant", "tool"], Sent.Get("messages").Each("role"));
        Assert.Contains("'input[].hologram' was left out", Told(failedOver), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_hosted_tool_can_be_forced_and_its_call_is_an_answer()
    {
        await UseResponsesAsync();
        Output(
            "{'type': 'local_shell_call', 'id': 'lsh_1', 'call_id': 'call_1', 'status': 'completed', 'action': {'type': 'exec', 'command': ['ls']}}"
        );
        const string Forced = "'tools': [{'type': 'local_shell'}], 'tool_choice': {'type': 'local_shell'}";

        Assert.Equal(["local_shell_call"], (await FinishedAsync("stream", Forced)).Get("output").Each("type"));
        Assert.Equal("local_shell", Sent.At("tool_choice.type").Text());
        Fake.Fail("a", FaultKind.ServerError);
        Assert.Equal("a:transient c:success", (await CreateAsync(Forced)).Attempts);
    }

    [Fact]
    public async Task A_reference_and_a_cached_answer_keep_the_items()
    {
        await UseResponsesAsync();
        Output(Thought, Searched, Said("High"));
        const string Cached = "'router': {'cache': {'mode': 'cache_first'}}";

        await CreateAsync($"{Search}, {Cached}");
        var again = await FinishedAsync("stream", $"{Search}, {Cached}");
        Assert.Single(Fake.Calls);
        await CreateAsync(Cached);
        Assert.Equal(2, Fake.Calls.Count);

        var references = again.Get("output").Each("id").Select(id => $"{{'type': 'item_reference', 'id': '{id}'}}");
        (await CreateAsync($"'input': [{Question}, {string.Join(", ", references)}, {Question}]")).Expect(200);
        Assert.Equal(["", "rs_1", "ws_1", "msg_1", ""], Sent.Get("input").Each("id"));
    }

    [Theory]
    [InlineData("false")]
    [InlineData("true")]
    public async Task Hosted_calls_are_bounded_reserved_and_charged(string stream)
    {
        await UseResponsesAsync();
        Output(Searched, Searched.Replace("ws_1", "ws_2"), Said("High"));
        var (rich, poor) = (await Admin.NewKeyAsync("{'budget': {'usd': 5}}"), await Admin.NewKeyAsync("{'budget': {'usd': 0.02}}"));

        var answer = await CreateAsync($"{Search}, 'stream': {stream}", rich);

        Assert.Equal(5, Sent.Get("max_tool_calls").Count());
        Assert.Equal(0.0202m, (stream == "true" ? EventOrder.Check(answer) : answer.Json).At("router.attempts.0.cost_usd").GetDecimal());
        await CreateAsync(Search, poor);
        await CreateAsync("'tools': [{'type': 'image_generation'}]", rich);
        await CreateAsync(
            $"'input': [{{'type': 'additional_tools', 'role': 'developer', 'tools': [{{'type': 'image_generation'}}]}}, {Question}]",
            rich
        );
        Assert.Equal("a b b b", Fake.Called);
    }

    [Fact]
    public async Task A_stream_that_breaks_is_charged_for_the_calls_that_began()
    {
        await UseResponsesAsync();
        Fake.Script(
            "a",
            call => call.EventAsync(TestJson.Quoted($"{{'type': 'response.output_item.added', 'output_index': 0, 'item': {Searched}}}"))
        );

        var response = await FinishedAsync("stream", Search);

        Assert.InRange(response.At("router.attempts.0.cost_usd").GetDecimal(), 0.018m, 0.019m);
        Assert.Equal(["message"], response.Get("output").Each("type"));
    }

    [Theory]
    [InlineData("'tools': [{'type': 'file_search', 'vector_store_ids': ['ID']}]")]
    [InlineData("'tools': [{'type': 'code_interpreter', 'container': 'ID'}]")]
    [InlineData("'tools': [{'type': 'code_interpreter', 'container': {'type': 'auto', 'file_ids': ['ID']}}]")]
    [InlineData("'input': [{'role': 'user', 'content': [{'type': 'input_file', 'file_id': 'ID'}]}]")]
    public async Task A_key_names_only_the_stored_things_that_are_shared(string fields)
    {
        await UseResponsesAsync(", 'rules': {'shared_ids': ['ours']}");
        var key = await Admin.NewKeyAsync();

        Assert.Equal("a:not_allowed b:success", (await CreateAsync(fields.Replace("ID", "theirs"), key)).Attempts);
        Assert.Equal("a:success", (await CreateAsync(fields.Replace("ID", "ours"), key)).Attempts);
        Assert.Equal("a:success", (await CreateAsync(fields.Replace("ID", "theirs"))).Attempts);
    }

    [Fact]
    public async Task A_record_leads_back_to_its_container_only_for_the_key_that_got_it()
    {
        await UseResponsesAsync();
        Output(Ran, Said("One."));
        var (owner, other) = (await Admin.NewKeyAsync(), await Admin.NewKeyAsync());
        var record = (await CreateAsync("", owner))["output.0"];

        async Task<string> SentFor(string item, Client client)
        {
            (await CreateAsync($"'input': [{Question}, {item}, {Question}]", client)).Expect(200);
            return Sent.Get("input").GetRawText();
        }

        Assert.Contains("cntr_1", await SentFor(record, owner), StringComparison.Ordinal);
        Assert.DoesNotContain("cntr_", await SentFor(record, other), StringComparison.Ordinal);
        Assert.DoesNotContain("cntr_", await SentFor(record.Replace("cntr_1", "cntr_2"), owner), StringComparison.Ordinal);
        Assert.DoesNotContain("cntr_", await SentFor(Ran, other), StringComparison.Ordinal);
        Assert.DoesNotContain(
            "\"ig_1\"",
            await SentFor("{'type': 'image_generation_call', 'id': 'ig_1'}", other),
            StringComparison.Ordinal
        );
        Assert.DoesNotContain(
            "rs_1",
            await SentFor($"{{'type': 'reasoning', 'id': 'rs_1', 'summary': []}}, {Said("x")}", other),
            StringComparison.Ordinal
        );
        Assert.Contains("SECRET", await SentFor($"{Thought}, {Said("x")}", other), StringComparison.Ordinal);
        Assert.DoesNotContain("SECRET", await SentFor(Thought, other), StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public async Task One_user_of_a_key_cannot_use_anothers_container(string way)
    {
        await UseResponsesAsync();
        Output(Ran, Said("One."));
        var key = await Admin.NewKeyAsync();
        async Task<Client> UserAsync(string user) => key with { Key = (await key.PostAsync("/v1/tokens", new { user }))["token"] };
        var input = $"'input': [{Question}, {(await CreateAsync("", await UserAsync("ann")))["output.0"]}, {Question}]";

        await FinishedAsync(way, input, await UserAsync("ann"));
        Assert.Equal("cntr_1", Sent.At("input.1.container_id").Text());
        await FinishedAsync(way, input, await UserAsync("bob"));
        Assert.Equal("user user", SentTypes);
    }

    [Fact]
    public async Task A_users_budget_bounds_hosted_calls_as_a_keys_does()
    {
        await UseResponsesAsync();
        var key = await Admin.NewKeyAsync("{'per_user': {'budget': {'usd': 5}}}");

        await CreateAsync($"{Search}, 'user': 'ann'", key);

        Assert.Equal(5, Sent.Get("max_tool_calls").Count());
        Assert.Equal(
            "a:not_allowed b:success",
            (await CreateAsync("'tools': [{'type': 'image_generation'}], 'user': 'ann'", key)).Attempts
        );
    }

    [Fact]
    public async Task A_second_try_follows_the_callers_items_and_mended_text_is_kept()
    {
        await UseResponsesAsync();
        Fake.Say("a", "no", "```json\n{}\n```");

        var answer = await CreateAsync(
            $"'input': [{Question}, {Searched}, {Question}], 'text': {{'format': {{'type': 'json_object'}}}}, 'model': 'a'"
        );

        Assert.Equal("{}", answer["output.0.content.0.text"]);
        Assert.Equal("user web_search_call user assistant user", SentTypes);
    }

    [Fact]
    public async Task A_call_that_was_cut_off_stays_behind_and_unknown_settings_go_on()
    {
        await UseResponsesAsync();
        var cut = Called.Replace("completed", "incomplete");

        var answer = await CreateAsync($"'input': [{Question}, {Thought}, {cut}, {Question}], 'text': {{'verbosity': 'low', 'novel': 1}}");

        Assert.Equal("user user", SentTypes);
        Assert.Contains("it was cut off", Told(answer), StringComparison.Ordinal);
        Expect.Json("{'verbosity': 'low', 'novel': 1}", Sent.Get("text"));
    }

    [Fact]
    public async Task The_routers_compaction_is_asked_for_and_returns_as_plain_messages()
    {
        await UseResponsesAsync();
        Output(Thought, Said("It was about tides."));

        var compacted = await FinishedAsync(
            "stream",
            $"{Search}, 'tool_choice': 'required', 'input': [{Question}, {Searched}, {{'type': 'compaction_trigger'}}]"
        );

        Assert.Equal(["compaction"], compacted.Get("output").Each("type"));
        Assert.Equal(("user web_search_call user", "none"), (SentTypes, Sent.Get("tool_choice").Text()));
        (await CreateAsync($"'previous_response_id': '{compacted.Get("id")}'")).Expect(200);
        Assert.Equal("user user", SentTypes);
        Assert.EndsWith("It was about tides.", Sent.At("input.0.content").Text(), StringComparison.Ordinal);
    }
}
