using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Tests.Access;

public class SignInTests(RouterFixture fixture) : KeyUpkeepTest(fixture)
{
    [Fact]
    public async Task A_token_is_its_user_of_the_key_in_every_format_and_no_more()
    {
        await using var issuer = await FakeIssuer.StartAsync();
        var key = await TrustAsync(issuer, spec: "{'models': ['b'], 'per_user': {'limits': {'requests_per_minute': 6}}}");
        var (ann, bob, bare) = (As(issuer.Token()), As(issuer.Token("'sub': 'bob'")), Admin with { Key = null });
        const string Chat = "{'max_tokens': 9, 'messages': [{'role': 'user', 'content': 'hi'}]}";

        var me = await ann.GetAsync("/v1/me");
        Assert.Equal((IdOf(key), "ann", "True"), (me["id"], me["user"], me["token"]));
        Assert.Equal("b", (await ann.RouteAsync("'user': 'bob'"))["model_used"]);
        (await ann.ChatAsync()).Expect(200);
        (await ann.PostAsync("/v1/responses", "{'input': 'hi'}")).Expect(200);
        (await bare.With("x-api-key", ann.Key!).PostAsync("/v1/messages", Chat)).Expect(200);
        (await bare.With("api-key", ann.Key!).PostAsync("/openai/deployments/b/chat/completions", Chat)).Expect(200);
        var run = await ann.RunAsync("{'query': 'hi'}");

        Assert.Equal("completed", run["status"]);
        (await ann.RouteAsync()).Expect(429);
        (await bob.RouteAsync()).Expect(200);
        (await bob.GetAsync($"/v1/runs/{run["id"]}")).Expect(404);
        (await ann.GetAsync("/v1/admin/keys")).Expect(403);
        (await ann.PostAsync("/v1/tokens", "{'user': 'bob'}")).Expect(403);
        Assert.Equal(2, issuer.Asked);

        await RotateAsync(key, 0);
        Assert.Equal("200", await StatusAsync(ann));
        await PatchAsync(key, "{'expires_at': '2020-01-01'}");
        Assert.Equal("401", await StatusAsync(ann));
    }

    [Theory]
    [InlineData(
        "/",
        "",
        "'aud': ['router', 'https://shop.invalid/userinfo'], 'sub': 'auth0|64f1', 'scope': 'openid'",
        "",
        "",
        "auth0|64f1"
    )]
    [InlineData("/", "/", "", "'typ': 'at+jwt'", "", "ann")]
    [InlineData("/v2.0", "/v2.0", "'oid': '0b7c', 'ver': '2.0', 'groups': [GROUPS]", "'x5t': 'one'", ", 'user_claim': 'oid'", "0b7c")]
    [InlineData("", "", "'https://shop.invalid/id': 42", "'alg': 'PS256'", ", 'user_claim': 'https://shop.invalid/id'", "42")]
    [InlineData("", "", "", "'alg': 'ES256', 'kid': 'curve'", ", 'user_prefix': 'staff:'", "staff:ann")]
    [InlineData("", "", "", "'kid': null", "", "ann")]
    public async Task Tokens_are_accepted_in_the_shapes_that_issuers_give_them(
        string suffix,
        string configured,
        string claims,
        string header,
        string more,
        string user
    )
    {
        await using var issuer = await FakeIssuer.StartAsync();
        issuer.Suffix = suffix;
        await ConfigureAsync($"'identity': [{Entry(issuer.Url + configured, await Admin.NewKeyAsync(), more)}]");
        var groups = string.Join(", ", Enumerable.Range(0, 200).Select(_ => $"'{Guid.NewGuid()}'"));

        Assert.Equal(user, await UserAsync(issuer.Token(claims.Replace("GROUPS", groups), header)));
    }

    [Fact]
    public async Task A_token_that_fails_a_check_is_refused_with_the_reason()
    {
        await using var issuer = await FakeIssuer.StartAsync();
        await TrustAsync(issuer);
        var (good, now) = (issuer.Token().Split('.'), DateTimeOffset.UtcNow.ToUnixTimeSeconds());
        (string Token, string Reason)[] cases =
        [
            (issuer.Token($"'iss': '{issuer.Url}/other'"), "'iss'"),
            (issuer.Token($"'iss': '{issuer.Url}/'"), "'iss'"),
            (issuer.Token("'aud': ['other', 7]"), "'aud'"),
            (issuer.Token("'aud': null"), "'aud'"),
            (issuer.Token($"'exp': {now - 1}"), "expired"),
            (issuer.Token("'exp': null"), "'exp'"),
            (issuer.Token("'exp': 'soon'"), "malformed"),
            (issuer.Token($"'nbf': {now + 600}"), "not yet valid"),
            (issuer.Token("'sub': ''"), "'sub'"),
            (issuer.Token(header: "'alg': 'none'"), "'alg'"),
            (issuer.Token(header: "'alg': 'HS256'"), "'alg'"),
            (issuer.Token(header: "'kid': 'one'", key: "two"), "signature"),
            ($"{good[0]}.{issuer.Token("'sub': 'bob'").Split('.')[1]}.{good[2]}", "signature"),
            ($"{good[0]}.{good[1]}.", "signature"),
            ($"{good[0]}.{good[1]}.!", "The token"),
            ("a.b.c", "not valid"),
        ];

        foreach (var (token, reason) in cases)
        {
            Assert.Contains(reason, (await As(token).RouteAsync()).Expect(401, "invalid_api_key")["error.message"]);
        }

        Assert.Equal("ann", await UserAsync(issuer.Token($"'nbf': {now + 30}")));
        Assert.Empty(Fake.Calls);
    }

    [Fact]
    public async Task A_new_key_is_followed_at_once_and_a_withdrawn_one_ends()
    {
        await using var issuer = await FakeIssuer.StartAsync();
        await TrustAsync(issuer);
        var (old, renewed) = (As(issuer.Token()), As(issuer.Token(key: "two")));
        Assert.Equal("200", await StatusAsync(old));

        issuer.Published = ["one", "two"];
        Assert.Equal("200 200 200", await StatusAsync(renewed, renewed, old));

        issuer.Published = ["two"];
        await LaterAsync(601, () => Eventually.GetAsync(() => StatusAsync(old, renewed), statuses => statuses == "401 200"));
    }

    [Fact]
    public async Task Unknown_key_ids_cause_few_fetches_and_delay_a_rollover_only_briefly()
    {
        await using var issuer = await FakeIssuer.StartAsync();
        await TrustAsync(issuer);
        var started = Clock.GetUtcNow();

        for (var i = 0; i < 50; i++)
        {
            Assert.Equal("401", await StatusAsync(As(issuer.Token(header: $"'kid': 'unknown-{i}'"))));
        }

        Assert.InRange(issuer.Asked, 2, 4 + (int)(Clock.GetUtcNow() - started).TotalSeconds / 10);
        issuer.Published = ["two"];
        Assert.Equal("200", await LaterAsync(10, () => StatusAsync(As(issuer.Token(key: "two")))));
    }

    [Fact]
    public async Task An_outage_of_the_issuer_holds_up_no_warm_request_and_shuts_nobody_out()
    {
        await using var issuer = await FakeIssuer.StartAsync();
        await TrustAsync(issuer);
        var ann = As(issuer.Token());
        Assert.Equal("200", await StatusAsync(ann));
        var held = new TaskCompletionSource<HttpContext>(TaskCreationOptions.RunContinuationsAsynchronously);
        issuer.Fault = http =>
        {
            held.TrySetResult(http);
            return Task.Delay(Timeout.Infinite, http.RequestAborted);
        };

        Assert.Equal("200", await LaterAsync(601, () => StatusAsync(ann)));
        Assert.False((await held.Task).RequestAborted.IsCancellationRequested);

        issuer.Fault = http => http.Response.WriteAsync("<html>Down for maintenance</html>");
        await using var cold = await Instance.StartAsync(InProcess.Storage!);
        await Eventually.GetAsync(() => StatusAsync(ann, ann with { Url = cold.Admin.Url }), statuses => statuses == "200 200");
    }

    [Theory]
    [InlineData("{'issuer': 'ISSUER/other', 'jwks_uri': 'ISSUER/keys'}", 1)]
    [InlineData("{'issuer': 'ISSUER', 'jwks_uri': 'keys'}", 1)]
    [InlineData("{'issuer': 'ISSUER', 'jwks_uri': 'ISSUER/keys', 'keys': [{'kty': 'oct', 'k': 'AAAA'}, {'kty': 'RSA', 'n': '!'}]}", 2)]
    [InlineData("{'issuer': 'ISSUER', 'jwks_uri': 'ISSUER/keys', 'keys': 'none'}", 2)]
    [InlineData("redirect", 1)]
    public async Task An_issuer_that_has_never_given_its_keys_is_a_503(string answer, int asked)
    {
        await using var issuer = await FakeIssuer.StartAsync();
        await TrustAsync(issuer);
        issuer.Fault = http =>
        {
            (http.Response.StatusCode, http.Response.Headers.Location) = (answer == "redirect" ? 302 : 200, issuer.Url);
            return http.Response.WriteAsync(TestJson.Quoted(answer.Replace("ISSUER", issuer.Url)));
        };

        (await As(issuer.Token()).RouteAsync()).Expect(503, "issuer_unavailable");

        Assert.Equal(asked, issuer.Asked);
        issuer.Fault = null;
        Assert.Equal("ann", await UserAsync(issuer.Token()));
    }

    [Fact]
    public async Task One_subject_at_two_issuers_is_two_users_whatever_becomes_of_the_list()
    {
        await using FakeIssuer staff = await FakeIssuer.StartAsync(),
            guests = await FakeIssuer.StartAsync();
        var key = await Admin.NewKeyAsync();
        await ConfigureAsync($"'identity': [{Entry(staff.Url, key)}, {Entry(guests.Url, key)}]");
        var guest = $"{guests.Url}#ann";

        Assert.Equal((guest, "ann"), (await UserAsync(guests.Token()), await UserAsync(staff.Token())));
        Assert.NotEqual(guest, await UserAsync(staff.Token($"'sub': '{guest}'")));
        Assert.InRange((await UserAsync(guests.Token($"'sub': '{new string('x', 255)}'"))).Length, 200, 256);

        await ConfigureAsync($"'identity': [{Entry(guests.Url, key)}]");
        Assert.Equal((guest, "401"), (await UserAsync(guests.Token()), await StatusAsync(As(staff.Token()))));
    }

    /// <summary>These are dry runs, so nothing is stored or called.</summary>
    [Theory]
    [InlineData("'issuer': 'http://login.invalid'", "issuer")]
    [InlineData("'issuer': 'https://login.invalid/.well-known/openid-configuration'", "issuer")]
    [InlineData("'issuer': null", "issuer")]
    [InlineData("'discovery_url': 'http://login.invalid/d'", "discovery_url")]
    [InlineData("'audience': ''", "audience")]
    [InlineData("'key': 'admin'", "key")]
    [InlineData("'key': 'frk_0123456789ab_pasted'", "key")]
    public async Task A_faulty_entry_names_its_field(string fields, string field)
    {
        var good = TestJson.Parse("{'issuer': 'https://login.invalid', 'audience': 'router', 'key': '0123456789ab'}");
        var config = Fake.Config($"'identity': [{MergePatch.Apply(good, TestJson.Parse($"{{{fields}}}"))}]");

        var refused = (await Admin.SendAsync("PUT", "/v1/admin/config?dry_run=true", config)).Expect(400);

        Assert.Equal($"identity[0].{field}", refused["error.param"]);
        Assert.DoesNotContain("pasted", refused.Text);
    }

    private static string Entry(string issuer, Client key, string more = "") =>
        $"{{'issuer': '{issuer}', 'audience': 'router', 'key': '{IdOf(key)}'{more}}}";

    private async Task<Client> TrustAsync(FakeIssuer issuer, string spec = "{}")
    {
        var key = await Admin.NewKeyAsync(spec);
        await ConfigureAsync($"'identity': [{Entry(issuer.Url, key)}]");
        return key;
    }

    private Client As(string token) => Admin with { Key = token };

    private async Task<string> UserAsync(string token) => (await As(token).GetAsync("/v1/me")).Expect(200)["user"];
}
