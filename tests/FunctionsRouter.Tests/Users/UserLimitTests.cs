using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Tests.Users;

public class UserLimitTests(RouterFixture fixture) : UserTest(fixture)
{
    private const string Messages = "'model': 'auto', 'max_tokens': 9, 'messages': [{'role': 'user', 'content': 'hi'}]";

    [Theory]
    [InlineData("/v1/chat/completions", Messages + ", 'user': 'ann'")]
    [InlineData("/v1/chat/completions", Messages + ", 'safety_identifier': 'ann', 'stream': true")]
    [InlineData("/v1/responses", "'model': 'auto', 'input': 'hi', 'user': 'ann'")]
    [InlineData("/v1/responses", "'model': 'auto', 'input': 'hi', 'safety_identifier': 'ann', 'background': true")]
    [InlineData("/v1/messages", Messages + ", 'metadata': {'user_id': 'ann'}")]
    [InlineData("/v1/messages", Messages + """, 'metadata': {'user_id': '{\"device_id\": \"ann\", \"session_id\": \"1\"}'}""")]
    [InlineData("/v1/runs", "'query': 'hi', 'user': 'ann'")]
    [InlineData("/v1/documents?user=ann", "")]
    public async Task Every_way_to_name_a_user_counts_against_that_user_alone(string route, string body)
    {
        var key = await Admin.NewKeyAsync("{'per_user': {'limits': {'requests_per_minute': 1}}}");

        Assert.InRange((await key.PostAsync(route, $"{{{body}}}")).Status, 200, 202);

        var refused = (await (await TokenAsync(key, "ann")).RouteAsync("'user': 'someone else'")).Expect(429, "rate_limit_exceeded");
        Assert.Contains("user's limit of 1 requests", refused["error.message"]);
        Assert.Equal(("1", "0"), (refused.Header("x-ratelimit-limit-requests"), refused.Header("x-ratelimit-remaining-requests")));
        (await AskAsync(key, "Ann")).Expect(200);
        (await key.RouteAsync()).Expect(200);
    }

    [Fact]
    public async Task A_refusal_by_either_limit_takes_nothing_from_the_other()
    {
        var key = await Admin.NewKeyAsync("{'limits': {'requests_per_minute': 3}, 'per_user': {'limits': {'requests_per_minute': 2}}}");
        var statuses = new List<int>();

        foreach (var user in new[] { "ann", "ann", "ann", "ann", "bob", "bob" })
        {
            statuses.Add((await AskAsync(key, user)).Status);
        }

        Assert.Equal([200, 200, 429, 429, 200, 429], statuses);
        Assert.Contains("key's limit", (await key.PostAsync("/v1/documents?user=bob", "text")).Expect(429)["error.message"]);
        Assert.Contains("key's limit", (await AskAsync(key, "bob"))["error.message"]);
    }

    [Fact]
    public async Task A_users_budget_ends_for_that_user_and_counts_within_the_keys()
    {
        ChargeAMillidollar();
        var key = await Admin.NewKeyAsync("{'budget': {'usd': 0.003}, 'per_user': {'budget': {'usd': 0.002, 'period': 'day'}}}");
        var ann = await TokenAsync(key, "ann");
        (await AskAsync(ann, "x")).Expect(200);
        (await AskAsync(key, "ann")).Expect(200);

        Assert.Contains("user's budget of $0.002 a day", (await AskAsync(ann, "bob")).Expect(429, "budget_exceeded")["error.message"]);
        (await AskAsync(key, "bob")).Expect(200);
        Assert.Contains("key's budget", (await AskAsync(key, "bob")).Expect(429, "budget_exceeded")["error.message"]);
        var me = await ann.GetAsync("/v1/me");
        Assert.Equal(("ann", "0.002", "0.003"), (me["user"], me["user_spent_usd"], me["spent_usd"]));
    }

    [Fact]
    public async Task Two_instances_admit_exactly_a_users_limit()
    {
        await using var second = await Instance.StartAsync(InProcess.Storage!);
        var key = await Admin.NewKeyAsync("{'per_user': {'limits': {'requests_per_minute': 30}}}");
        Client[] instances = [key, key with { Url = second.Admin.Url }];

        var first = await Task.WhenAll(Enumerable.Range(0, 24).Select(i => AskAsync(instances[i % 2], "ann")));
        var rest = await Task.WhenAll(Enumerable.Range(0, 16).Select(_ => AskAsync(instances[1], "ann")));

        Assert.Equal(30, first.Concat(rest).Count(answer => answer.Status == 200));
    }

    [Fact]
    public async Task A_user_who_waits_in_line_keeps_no_other_waiting()
    {
        var key = await Admin.NewKeyAsync("{'limits': {'concurrency': 2}, 'per_user': {'limits': {'concurrency': 1, 'queue_ms': 60000}}}");
        var held = Fake.Hold("a");
        var asking = Task.WhenAll(AskAsync(key, "ann"), AskAsync(key, "ann"), AskAsync(key, "ann"));
        await Eventually.TrueAsync(() => Fake.Count("a") == 1);

        (await key.RouteAsync("'model': 'b', 'user': 'bob'")).Expect(200);

        held.SetResult();
        Assert.All(await asking, answer => answer.Expect(200));
    }

    [Fact]
    public async Task Each_item_of_a_batch_is_charged_to_its_own_user()
    {
        ChargeAMillidollar();
        var key = await Admin.NewKeyAsync("{'per_user': {'budget': {'usd': 0.001}}}");
        (await AskAsync(key, "ann")).Expect(200);

        var run = await key.RunAsync(
            "{'kind': 'batch', 'user': 'ann', 'timeout_ms': 20000, 'items': [{'query': 'a'}, {'query': 'b', 'user': 'bob'}]}"
        );

        var items = await key.GetAsync($"/v1/runs/{run["id"]}/results");
        Assert.Equal(("budget_exceeded", "completed"), (items["data.0.error.code"], items["data.1.status"]));
    }

    [Fact]
    public async Task An_id_is_any_text_of_up_to_256_characters()
    {
        var key = await Admin.NewKeyAsync("{'per_user': {'limits': {'requests_per_minute': 1}}}");
        string[] users =
        [
            "a/b\\c#d?e'\"\t\n\0",
            " ",
            "é",
            "e\u0301",
            string.Concat(Enumerable.Repeat("🙂", 256)),
            new('x', 256),
            new('x', 255),
        ];

        foreach (var user in users)
        {
            Assert.Equal((200, 429), ((await AskAsync(key, user)).Status, (await AskAsync(await TokenAsync(key, user), "")).Status));
        }

        Assert.Equal("user", (await AskAsync(key, new('x', 257))).Expect(400)["error.param"]);
        Assert.Equal("user", (await key.RouteAsync("'user': {}")).Expect(400)["error.param"]);
        (await key.PostAsync("/v1/tokens", new { user = new string('x', 257) })).Expect(400);
        (await key.PostAsync("/v1/tokens", new { user = "" })).Expect(400);
        (await AskAsync(Admin, new('x', 257))).Expect(200);
    }

    [Fact]
    public async Task A_quiet_key_and_its_user_hold_nothing_and_are_then_forgotten()
    {
        const string Limits =
            "'limits': {'requests_per_minute': 1000, 'tokens_per_minute': 1000000, 'concurrency': 100}, 'budget': {'usd': 5}";
        var key = await Admin.NewKeyAsync($"{{{Limits}, 'per_user': {{{Limits}}}}}");
        var id = (await key.GetAsync("/v1/me"))["id"];
        string[] owners = [$"key:{id}", $"user:{id}:ann"];
        Task<List<Stored<Ledger>>> LedgersAsync() =>
            Task.Run(() =>
                owners
                    .SelectMany(owner => Service<IStateStore>().ListAsync<Ledger>(StateTable.Counters, owner).ToBlockingEnumerable())
                    .ToList()
            );

        (await AskAsync(key, "ann")).Expect(200);
        var rested = await Eventually.GetAsync(
            LedgersAsync,
            rows => rows.TrueForAll(row => row.Value.Leases.Values.All(lease => lease.Amount == 0))
        );
        Clock.Advance(TimeSpan.FromMinutes(2));
        await Eventually.TrueAsync(() => Service<AllowanceRegistry>().Count == 0);
        Clock.Advance(TimeSpan.FromMinutes(-2));

        Assert.Equal(8, rested.Count);
        Assert.Equal(rested.Select(row => row.Version), (await LedgersAsync()).Select(row => row.Version));
    }
}
