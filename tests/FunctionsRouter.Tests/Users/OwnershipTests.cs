namespace FunctionsRouter.Tests.Users;

public class OwnershipTests(RouterFixture fixture) : UserTest(fixture)
{
    private static readonly Dictionary<string, Kind> Kinds = new()
    {
        ["run"] = new(
            (client, user) => client.PostAsync("/v1/runs", new { query = "hi", user }),
            (client, id) => client.GetAsync($"/v1/runs/{id}")
        ),
        ["upload"] = new(
            (client, user) => client.PostAsync($"/v1/documents?user={user}", "text"),
            (client, id) => client.RouteAsync($"'documents': [{{'id': '{id}'}}]")
        ),
        ["response"] = new(Respond, (client, id) => client.GetAsync($"/v1/responses/{id}")),
        ["input items"] = new(Respond, (client, id) => client.GetAsync($"/openai/v1/responses/{id}/input_items")),
        ["previous response"] = new(
            Respond,
            (client, id) => client.PostAsync("/v1/responses", $"{{'model': 'a', 'input': 'and?', 'previous_response_id': '{id}'}}")
        ),
        ["background response"] = new(
            (client, user) =>
                client.PostAsync(
                    "/v1/responses",
                    new
                    {
                        model = "a",
                        input = "secret",
                        user,
                        background = true,
                    }
                ),
            (client, id) => client.GetAsync($"/v1/responses/{id}")
        ),
        ["feedback"] = new(
            (client, user) => client.PostAsync("/v1/route", new { query = "hi", user }),
            (client, id) => client.PostAsync("/v1/feedback", $"{{'request_id': '{id}', 'score': 1}}")
        ),
    };

    public static TheoryData<string> KindNames => [.. Kinds.Keys];

    [Theory, MemberData(nameof(KindNames))]
    public async Task A_users_token_sees_only_that_users_and_the_key_sees_all(string name)
    {
        var (kind, key) = (Kinds[name], await Admin.NewKeyAsync());
        var (ann, bob, anonymous) = (await TokenAsync(key, "ann"), await TokenAsync(key, "bob"), await TokenAsync(key, null));
        var namesake = await TokenAsync(await Admin.NewKeyAsync(), "ann");
        async Task<string> SeenByAsync(Client maker, string? user)
        {
            var made = await kind.Make(maker, user);
            var id = made["id"] is { Length: > 0 } own ? own : made["request_id"];
            (string Name, Client Client)[] readers =
            [
                ("key", key),
                ("ann", ann),
                ("bob", bob),
                ("anonymous", anonymous),
                ("namesake", namesake),
            ];
            var answers = await Task.WhenAll(readers.Select(reader => kind.Read(reader.Client, id)));
            Assert.All(
                answers,
                answer => Assert.True(answer.Status is 200 or 404 || answer["error.code"] == "previous_response_not_found", answer.Text)
            );
            return string.Join(' ', readers.Where((_, index) => answers[index].Status == 200).Select(reader => reader.Name));
        }

        Assert.Equal("key ann", await SeenByAsync(ann, "bob"));
        Assert.Equal("key ann anonymous", await SeenByAsync(key, "ann"));
        Assert.Equal("key anonymous", await SeenByAsync(key, null));
    }

    [Fact]
    public async Task Another_users_item_cannot_be_referred_to()
    {
        var key = await Admin.NewKeyAsync();
        var (ann, bob) = (await TokenAsync(key, "ann"), await TokenAsync(key, "bob"));
        Fake.Say("a", "private words");
        var item = (await Respond(ann, null))["output.0.id"];
        var body = $"{{'model': 'a', 'input': [{{'type': 'item_reference', 'id': '{item}'}}, {{'role': 'user', 'content': 'and?'}}]}}";

        await bob.PostAsync("/v1/responses", body);
        Assert.DoesNotContain(Fake.Calls, call => call.Prompt.Contains("private words"));

        (await ann.PostAsync("/v1/responses", body)).Expect(200);
        Assert.Contains("private words", Fake.Calls[^1].Prompt);
    }

    [Fact]
    public async Task Users_have_their_own_cached_answers_idempotency_keys_and_list_of_runs()
    {
        var key = await Admin.NewKeyAsync();
        var (ann, bob) = (await TokenAsync(key, "ann"), await TokenAsync(key, "bob"));
        async Task<string?> CacheAsync(Client client) =>
            (await client.RouteAsync("'user': 'ann', 'cache': {'mode': 'cache_first'}")).Header("x-router-cache");
        Task<string> SubmitAsync(Client client) => client.With("Idempotency-Key", "same").SubmitAsync("{'query': 'hi'}");
        async Task<IEnumerable<string>> RunsAsync(Client client) => (await client.GetAsync("/v1/runs")).Json.Get("data").Each("id");

        Assert.Equal(
            ("miss", "miss", "hit"),
            (await CacheAsync(ann), await CacheAsync(bob), await CacheAsync(await TokenAsync(key, "ann")))
        );
        var (hers, his) = (await SubmitAsync(ann), await SubmitAsync(bob));

        Assert.Equal(hers, await SubmitAsync(ann));
        Assert.Equal([hers], await RunsAsync(ann));
        Assert.Equal([his, hers], await RunsAsync(key));
        (await bob.SendAsync("DELETE", $"/v1/runs/{hers}")).Expect(404);
    }

    [Fact]
    public async Task A_users_run_cannot_read_anothers_upload()
    {
        var key = await Admin.NewKeyAsync();
        var upload = (await (await TokenAsync(key, "ann")).PostAsync("/v1/documents", "text"))["id"];

        var run = await (await TokenAsync(key, "bob")).RunAsync($"{{'query': 'hi', 'user': 'ann', 'documents': [{{'id': '{upload}'}}]}}");

        Assert.Equal(("not_found", 0), (run["error.code"], Fake.Calls.Count));
    }

    private static Task<HttpAnswer> Respond(Client client, string? user) =>
        client.PostAsync(
            "/v1/responses",
            new
            {
                model = "a",
                input = "secret",
                user,
            }
        );

    private sealed record Kind(Func<Client, string?, Task<HttpAnswer>> Make, Func<Client, string, Task<HttpAnswer>> Read);
}
