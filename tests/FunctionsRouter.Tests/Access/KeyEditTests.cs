using FunctionsRouter.Core.Access;

namespace FunctionsRouter.Tests.Access;

public class KeyEditTests(RouterFixture fixture) : KeyUpkeepTest(fixture)
{
    [Fact]
    public async Task An_edit_merges_objects_replaces_lists_and_clears_with_null()
    {
        var key = await Admin.NewKeyAsync(
            "{'name': 'app', 'models': ['a', 'b'], 'limits': {'requests_per_minute': 5, 'concurrency': 2}, 'budget': {'usd': 1, 'period': 'day'}, 'document_prefixes': ['x']}"
        );

        var edited = await PatchAsync(
            key,
            "{'Models': ['b'], 'limits': {'concurrency': null}, 'budget': {'usd': 2}, 'documentPrefixes': null, 'tools': null, 'expires_at': '2999-01-01T02:00:00+02:00'}"
        );

        string[] paths =
        [
            "name",
            "models",
            "limits.requests_per_minute",
            "limits.concurrency",
            "budget.usd",
            "budget.period",
            "document_prefixes",
            "key",
            "expires_at",
        ];
        Assert.Equal(
            ["app", "[\"b\"]", "5", "", "2", "day", "", "", "2999-01-01T00:00:00+00:00"],
            paths.Select(path => edited.Expect(200)[path])
        );
        Assert.Equal(edited.Text, (await Admin.GetAsync(PathOf(key))).Text);
        Assert.Equal("b", (await key.RouteAsync())["model_used"]);
    }

    [Theory]
    [InlineData("{'name': ''}", "name")]
    [InlineData("{'models': []}", "models")]
    [InlineData("{'models': ['nope']}", "models")]
    [InlineData("{'tools': ['nope']}", "tools")]
    [InlineData("{'budgit': null}", "budgit")]
    [InlineData("{'hash': 'x'}", "hash")]
    [InlineData("{'name': 'x', 'name': 'y'}", "name")]
    [InlineData("{'budget': {'usd': null}}", "budget.usd")]
    [InlineData("{'per_user': {'limits': {'concurrency': 0}}}", "per_user.limits.concurrency")]
    [InlineData("{'expires_at': '01/02/2999'}", "expires_at")]
    [InlineData("{'expires_at': 1900000000}", "expires_at")]
    [InlineData("[]", "$")]
    public async Task A_bad_edit_is_refused_as_a_bad_key_is_and_changes_nothing(string body, string param)
    {
        var key = await Admin.NewKeyAsync("{'budget': {'usd': 1}}");
        var before = await Admin.GetAsync(PathOf(key));

        Assert.Equal(param, (await PatchAsync(key, body)).Expect(400)["error.param"]);
        Assert.Equal(param, (await Admin.PostAsync("/v1/admin/keys", body)).Expect(400)["error.param"]);
        Assert.Equal(before.Text, (await Admin.GetAsync(PathOf(key))).Text);
    }

    [Fact]
    public async Task A_key_whose_model_is_gone_can_be_edited_and_a_revoked_one_cannot()
    {
        var key = await Admin.NewKeyAsync("{'models': ['a', 'b']}");
        await ConfigureAsync("'models': [{'id': 'a'}]");

        (await PatchAsync(key, "{'name': 'renamed'}")).Expect(200);
        await Admin.SendAsync("DELETE", PathOf(key));
        (await PatchAsync(key, "{'name': 'again'}")).Expect(409);
        (await Admin.PostAsync($"{PathOf(key)}/rotate")).Expect(409);
        (await Admin.SendAsync("PATCH", "/v1/admin/keys/admin", "{}")).Expect(404);
    }

    [Fact]
    public async Task Changes_made_at_once_on_two_instances_all_hold_on_both()
    {
        await using var other = await Instance.StartAsync(InProcess.Storage!);
        var key = await Admin.NewKeyAsync();
        string[] edits =
        [
            "{'name': 'n'}",
            "{'models': ['b']}",
            "{'limits': {'concurrency': 3}}",
            "{'limits': {'requests_per_minute': 40}}",
            "{'limits': {'tokens_per_minute': 5000}}",
            "{'document_prefixes': ['d']}",
        ];

        var rotating = RotateAsync(key, 0);
        var answers = await Task.WhenAll(
            edits.Select((edit, i) => (i % 2 == 0 ? Admin : other.Admin).SendAsync("PATCH", PathOf(key), edit))
        );
        var rotated = await rotating;

        Assert.All(answers, answer => answer.Expect(200));
        foreach (var url in new[] { Admin.Url, other.Admin.Url })
        {
            await Eventually.GetAsync(
                () => (rotated with { Url = url }).GetAsync("/v1/me"),
                me =>
                    (me["name"], me["models.0"], me["limits.concurrency"], me["limits.requests_per_minute"], me["limits.tokens_per_minute"])
                    == ("n", "b", "3", "40", "5000")
            );
        }

        Assert.Equal("200", await StatusAsync(await RotateAsync(key, 0) with { Url = other.Admin.Url }));
    }

    [Fact]
    public async Task A_token_has_only_those_of_its_models_that_its_key_has_now()
    {
        await ConfigureAsync("'models': [{'id': 'a', 'model': 'm', 'pool': 'p'}, {'id': 'b', 'model': 'm', 'pool': 'p'}, {'id': 'c'}]");
        var key = await Admin.NewKeyAsync();
        var token = key with { Key = (await key.PostAsync("/v1/tokens", "{'models': ['p']}"))["token"] };
        const string Cached = "'cache': {'mode': 'cache_first'}";
        (await key.RouteAsync(Cached)).Expect(200);

        await PatchAsync(key, "{'models': ['b', 'c']}");
        Assert.Equal(["b"], (await token.GetAsync("/v1/me")).Json.Get("models").Items().Select(id => id.Text()));
        await PatchAsync(key, "{'models': ['c']}");
        Assert.NotEqual(200, (await token.RouteAsync(Cached)).Status);
        await PatchAsync(key, "{'models': null}");
        (await token.RouteAsync("'model': 'a'")).Expect(200);
        (await token.RouteAsync("'model': 'c'")).Expect(403);
    }

    [Fact]
    public async Task Privacy_that_a_key_gains_holds_for_its_tokens_until_it_is_cleared()
    {
        var key = await Admin.NewKeyAsync();
        var token = await TokenAsync(key, "ann");

        Assert.Equal("refuse", (await PatchAsync(key, "{'privacy': {'action': 'refuse'}}"))["privacy.action"]);
        (await token.RouteAsync(query: "Write to ann@example.com")).Expect(400);
        await PatchAsync(key, "{'privacy': null}");
        (await token.RouteAsync(query: "Write to ann@example.com")).Expect(200);
    }

    [Theory]
    [InlineData("/v1/route")]
    [InlineData("/v1/runs")]
    public async Task Work_in_flight_makes_no_further_call_to_a_model_that_its_key_has_lost(string route)
    {
        var key = await Admin.NewKeyAsync();
        var token = key with { Key = (await key.PostAsync("/v1/tokens", "{'models': ['a', 'b']}"))["token"] };
        Fake.Script(
            "a",
            async call =>
            {
                await PatchAsync(key, "{'models': ['b']}");
                await call.FailAsync(500, "server_error", "Try again.");
            }
        );

        var answer = await token.PostAsync(route, "{'query': 'hi'}");

        Assert.EndsWith("b:success", (answer.Status == 202 ? await token.FinishedAsync(answer["id"]) : answer).Attempts);
        Assert.Equal("a b", Fake.Called);
    }

    [Theory]
    [InlineData("{'usd': 5}", "{'usd': 0.0035}")]
    [InlineData("{'usd': 5}", "{'usd': 0.0035, 'period': 'day'}")]
    [InlineData("{'usd': 5, 'period': 'day'}", "{'usd': 0.0035, 'period': 'month'}")]
    [InlineData("null", "{'usd': 0.0035}")]
    public async Task Spend_is_kept_for_the_key_and_its_users(string before, string after)
    {
        ChargeAMillidollar();
        var key = await Admin.NewKeyAsync($"{{'budget': {before}, 'per_user': {{'budget': {before}}}}}");
        var ann = await TokenAsync(key, "ann");
        foreach (var user in new[] { "ann", "ann", "bob" })
        {
            (await AskAsync(key, user)).Expect(200);
        }

        var edited = await PatchAsync(key, $"{{'budget': {after}, 'per_user': {{'budget': {after}}}}}");

        Assert.Equal(0.003m, edited.Json.Get("spent_usd").GetDecimal());
        Assert.Equal(0.002m, (await ann.GetAsync("/v1/me")).Json.Get("user_spent_usd").GetDecimal());
        (await AskAsync(key, "bob")).Expect(200);
        (await AskAsync(key, "bob")).Expect(429, "budget_exceeded");
        Assert.Equal(0.004m, (await PatchAsync(key, "{'budget': {'usd': 1}}")).Json.Get("spent_usd").GetDecimal());
        (await AskAsync(key, "bob")).Expect(200);
    }

    [Fact]
    public async Task A_new_budget_gets_the_cost_of_a_call_that_was_under_way()
    {
        var key = await Admin.NewKeyAsync();
        Fake.Script(
            "a",
            async call =>
            {
                await PatchAsync(key, "{'budget': {'usd': 1}}");
                await call.SendAsync(call.Format.Whole("x", input: 980, output: 10));
            }
        );
        (await AskAsync(key, "ann")).Expect(200);

        var later = await LaterAsync(5, () => Eventually.GetAsync(() => Admin.GetAsync(PathOf(key)), view => view["spent_usd"] != "0"));

        Assert.Equal(0.001m, later.Json.Get("spent_usd").GetDecimal());
    }

    [Fact]
    public async Task What_a_busy_key_had_leased_does_not_stand_in_the_way_of_its_lower_budget()
    {
        var key = await Admin.NewKeyAsync("{'budget': {'usd': 1000}}");
        for (var i = 0; i < 25; i++)
        {
            (await key.RouteAsync("'model': 'b', 'max_tokens': 10000")).Expect(200);
        }

        await PatchAsync(key, "{'budget': {'usd': 0.5}}");

        (await key.RouteAsync("'model': 'b', 'max_tokens': 10000")).Expect(200);
    }

    [Fact]
    public async Task A_rotation_keeps_the_key_and_ends_the_old_secret_with_its_tokens()
    {
        ChargeAMillidollar();
        var old = await Admin.NewKeyAsync("{'budget': {'usd': 1}}");
        await AskAsync(old, "ann");
        var earlierToken = await TokenAsync(old, "ann");

        var renewed = await RotateAsync(old, 60);
        Client[] all = [old, earlierToken, await TokenAsync(old, "ann"), renewed, await TokenAsync(renewed, "ann")];

        Assert.Equal((IdOf(old), "0.001"), (IdOf(renewed), (await renewed.GetAsync("/v1/me"))["spent_usd"]));
        Assert.Equal("200 200 200 200 200", await StatusAsync(all));
        Assert.Equal("401 401 401 200 200", await LaterAsync(61, () => StatusAsync(all)));
    }

    [Fact]
    public async Task A_further_rotation_can_shorten_a_grace_period_and_never_extends_one()
    {
        var first = await Admin.NewKeyAsync();
        var second = await RotateAsync(first, 60);
        var third = await RotateAsync(first, 600);
        Task<string> StatusesAsync() => StatusAsync(first, second, third);

        Assert.Equal("200 200 200", await StatusesAsync());
        Assert.Equal("401 200 200", await LaterAsync(61, StatusesAsync));
        (await Admin.PostAsync($"{PathOf(first)}/rotate")).Expect(200);
        Assert.Equal("401 401 401", await StatusesAsync());
        (await Admin.PostAsync($"{PathOf(first)}/rotate", "{'grace_seconds': -1}")).Expect(400);
    }

    [Fact]
    public async Task A_key_expires_with_its_tokens_and_can_be_extended()
    {
        var end = Clock.GetUtcNow().AddSeconds(100);
        var key = await Admin.NewKeyAsync($"{{'expires_at': '{end:O}'}}");
        var minted = await key.PostAsync("/v1/tokens");
        var token = key with { Key = minted["token"] };

        Assert.Equal(end, minted.Json.Get("expires_at").GetDateTimeOffset());
        Assert.Contains("expired", (await LaterAsync(100, () => key.RouteAsync())).Expect(401, "invalid_api_key")["error.message"]);
        (await PatchAsync(key, "{'expires_at': '2020-01-01'}")).Expect(200);
        Assert.Equal("401 401", await StatusAsync(key, token));
        (await PatchAsync(key, "{'expires_at': null}")).Expect(200);
        Assert.Equal("200 200", await StatusAsync(key, token));
        (await Admin.PostAsync("/v1/admin/keys", "{'expires_at': '2020-01-01'}")).Expect(400);
    }

    [Theory]
    [InlineData("a.1 b.2", "a.1 b.2 c.3 a.4 c.5", "c a")]
    [InlineData("a.1", "b.2 c.3", null)]
    [InlineData("a.1", "b", null)]
    [InlineData("a", "a b.1", null)]
    public void Only_the_keys_that_changed_are_read_unless_the_mark_cannot_say_which(string before, string after, string? ids) =>
        Assert.Equal(ids?.Split(' '), KeyChangeMark.Between(new("", before, "1"), new("", after, "2")));
}
