using FunctionsRouter.Core.State;

namespace FunctionsRouter.Tests.Responses;

public class StoredResponseTests(RouterFixture fixture) : ResponseTest(fixture)
{
    private string[] SentTexts => Sent.Get("messages").Each("content");

    [Fact]
    public async Task A_chain_is_restored_without_its_instructions_and_may_branch()
    {
        Fake.Say("a", "A1", "A2", "A3", "A4", "A5");
        var first = await TurnAsync(null, "q1", "'instructions': 'Be brief.'");
        var second = await TurnAsync(first, "q2");
        var branch = await TurnAsync(first, "other");

        await TurnAsync(second, "q3", "'instructions': 'Be long.'");
        Assert.Equal(["Be long.", "q1", "A1", "q2", "A2", "q3"], SentTexts);
        await TurnAsync(branch, "more");
        Assert.Equal(["q1", "A1", "other", "A3", "more"], SentTexts);
    }

    [Fact]
    public async Task A_tool_loop_goes_on_by_chain_or_by_reference_on_another_instance()
    {
        Answer($"'content': 'On it.', 'tool_calls': [{Call(0, "f")}]", "tool_calls");
        await using var other = await Instance.StartAsync(InProcess.Storage!);
        const string Output = "{'type': 'function_call_output', 'call_id': 'c0', 'output': 'done'}";
        var first = await FinishedAsync("stream");
        var references = $"{{'type': 'item_reference', 'id': '{first.At("output.0.id")}'}}, {{'id': '{first.At("output.1.id")}'}}";

        foreach (
            var fields in new[]
            {
                $"'previous_response_id': '{first.Get("id")}', 'input': [{Output}]",
                $"'input': [{{'role': 'user', 'content': 'hello'}}, {references}, {Output}]",
                $"'previous_response_id': '{first.Get("id")}', 'input': [{references}, {Output}]",
            }
        )
        {
            var second = (await CreateAsync(fields, other.Admin)).Expect(200)["id"];
            Assert.Equal(["hello", "On it.", "done"], SentTexts);
            Assert.Equal(["c0"], Sent.At("messages.1.tool_calls").Each("id"));

            (await CreateAsync($"'previous_response_id': '{second}', 'input': [{Output}]")).Expect(200);
            Assert.Equal(["hello", "On it.", "done", "On it.", "done"], SentTexts);
        }
    }

    [Fact]
    public async Task A_response_and_its_items_belong_to_their_key()
    {
        var (owner, stranger) = (await Admin.NewKeyAsync(), await Admin.NewKeyAsync());
        var made = await CreateAsync(client: owner);
        var path = $"/v1/responses/{made["id"]}";

        foreach (var (method, rest) in new[] { ("GET", ""), ("GET", "/input_items"), ("POST", "/cancel"), ("DELETE", "") })
        {
            (await stranger.SendAsync(method, path + rest)).Expect(404, "not_found");
        }

        (await CreateAsync($"'previous_response_id': '{made["id"]}'", stranger)).Expect(400, "previous_response_not_found");
        (await CreateAsync($"'input': [{{'id': '{made["output.0.id"]}'}}]", stranger)).Expect(404, "not_found");
        (await owner.GetAsync(path)).Expect(200);
    }

    [Fact]
    public async Task A_deleted_turn_is_gone_with_its_blobs_and_ends_the_chains_that_hold_it()
    {
        var text = new string('x', 30_000);
        Fake.Say("a", text);
        var first = await TurnAsync(null, text);
        var second = await TurnAsync(first, "q2");
        Assert.Equal([text, text, "q2"], SentTexts);
        var blobs = Service<IBlobStore>().ListAsync(BlobArea.Payloads, $"responses/admin/{first}");
        Assert.Equal(2, blobs.ToBlockingEnumerable(TestContext.Current.CancellationToken).Count());

        Expect.Json(
            $"{{'id': '{first}', 'object': 'response', 'deleted': true}}",
            (await Admin.SendAsync("DELETE", $"/v1/responses/{first}")).Json
        );

        Assert.Empty(blobs.ToBlockingEnumerable(TestContext.Current.CancellationToken));
        (await Admin.GetAsync($"/v1/responses/{first}")).Expect(404);
        Assert.Contains(
            first,
            (await CreateAsync($"'previous_response_id': '{second}'")).Expect(400, "previous_response_not_found")["error.message"]
        );
    }

    [Fact]
    public async Task A_response_expires_with_the_retention_of_runs()
    {
        await ConfigureAsync("'runs': {'retention_days': 2}");
        var path = $"/v1/responses/{await TurnAsync(null, "q")}";

        Clock.Advance(TimeSpan.FromHours(47));
        (await Admin.GetAsync(path)).Expect(200);
        Clock.Advance(TimeSpan.FromHours(2));
        (await Admin.GetAsync(path)).Expect(404);
    }

    [Theory]
    [InlineData("", "'store': false")]
    [InlineData("'responses': {'store': false}", "'store': true")]
    public async Task The_caller_or_the_admin_can_turn_storing_off(string config, string fields)
    {
        await ConfigureAsync(config);
        var rows = new CountedStore(Service<IStateStore>());
        await using var counted = await rows.StartAsync(InProcess.Storage!);

        var answer = (await CreateAsync(fields, counted.Admin)).Expect(200);

        Assert.Equal(("False", 0), (answer["store"], rows.Calls));
        (await Admin.GetAsync($"/v1/responses/{answer["id"]}")).Expect(404);
        (await CreateAsync($"{fields}, 'background': true")).Expect(400);
    }

    [Fact]
    public async Task Each_turn_of_a_long_chain_stores_as_much_as_the_second_and_takes_few_calls()
    {
        var rows = new CountedStore(Service<IStateStore>());
        await using var counted = await rows.StartAsync(InProcess.Storage!);
        string? last = null;

        for (var turn = 0; turn < 120; turn++)
        {
            last = (await CreateAsync($"'previous_response_id': '{last}'", counted.Admin)).Expect(200)["id"];
        }

        Assert.Equal(239, SentTexts.Length);
        Assert.InRange(rows.Written[^1], 1, rows.Written[1] + 100);
        Assert.InRange(rows.Calls, 120, 3 * 120);

        rows.IsDown = true;
        Assert.Equal("False", (await CreateAsync(client: counted.Admin)).Expect(200)["store"]);
    }

    [Theory]
    [InlineData("/v1")]
    [InlineData("/openai")]
    [InlineData("/openai/v1")]
    public async Task Every_route_has_each_spelling_and_input_items_come_in_pages(string root)
    {
        Fake.Say("a", "A");
        var first = await TurnAsync(null, "q1");
        var made = await Admin.PostAsync($"{root}/responses?api-version=preview", $"{{'previous_response_id': '{first}', 'input': 'q2'}}");
        var path = $"{root}/responses/{made.Expect(200)["id"]}";

        var page = await Admin.GetAsync($"{path}/input_items?limit=2");
        var rest = await Admin.GetAsync($"{path}/input_items?after={page["last_id"]}");
        var oldest = await Admin.GetAsync($"{path}/input_items?order=asc&limit=1");

        Assert.Equal(
            ["q2", "A", "q1", "q1"],
            new[] { page, rest, oldest }.SelectMany(list => list.Json.Get("data").Each("content.0.text"))
        );
        Assert.Equal(("True", "False"), (page["has_more"], rest["has_more"]));
        (await CreateAsync($"'input': [{{'id': '{oldest["first_id"]}'}}]")).Expect(200);
        Assert.Equal(["q1"], SentTexts);
        (await Admin.GetAsync($"{path}/input_items?after=x")).Expect(400);
        (await Admin.GetAsync($"{root}/responses")).Expect(426, "upgrade_required");
        Assert.Equal(first, (await Admin.GetAsync(path))["previous_response_id"]);
        (await Admin.PostAsync($"{path}/cancel")).Expect(400);
        (await Admin.SendAsync("DELETE", path)).Expect(200);
    }

    private async Task<string> TurnAsync(string? previous, string input, string more = "'store': true") =>
        (await CreateAsync($"'previous_response_id': '{previous}', 'input': '{input}', {more}")).Expect(200)["id"];
}
