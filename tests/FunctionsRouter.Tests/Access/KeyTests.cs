using FunctionsRouter.Functions;

namespace FunctionsRouter.Tests.Access;

public class KeyTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Fact]
    public async Task Every_route_holds_against_no_key_a_callers_key_and_another_callers_key()
    {
        var (owner, other) = (await Admin.NewKeyAsync(), await Admin.NewKeyAsync());
        var run = (await owner.RunAsync("{'kind': 'batch', 'items': [{'query': 'private'}]}"))["id"];
        var routes = FunctionCatalog
            .Http.Where(route => route.Route.Split('/')[0] is "v1" or "openai")
            .OrderBy(route => route.Methods[0] == "DELETE")
            .ToList();
        Assert.Equal(
            ["console/{*file}", "health", "openapi.json", "{*path}"],
            FunctionCatalog.Http.Select(route => route.Route).Except(routes.Select(route => route.Route))
        );

        foreach (var (_, route, methods) in routes)
        {
            var owned =
                route.StartsWith("v1/runs/", StringComparison.Ordinal) ? run
                : route.Contains("responses/{", StringComparison.Ordinal)
                    ? (await owner.PostAsync("/v1/responses", "{'model': 'auto', 'input': 'private'}")).Expect(200)["id"]
                : null;
            var path = "/" + System.Text.RegularExpressions.Regex.Replace(route, @"\{.*?\}", owned ?? "a");
            async Task<int> StatusAsync(Client client) =>
                (await client.SendAsync(methods[0], path, methods[0] == "GET" ? null : "{}")).Status;

            var (none, wrong, others, own) = (
                await StatusAsync(Admin with { Key = null }),
                await StatusAsync(Admin with { Key = "wrong" }),
                await StatusAsync(other),
                await StatusAsync(owner)
            );
            // A WebSocket is turned down whoever asks, so that the client falls back on HTTP.
            if (methods[0] == "GET" && route.EndsWith("/responses", StringComparison.Ordinal))
            {
                Assert.Equal((426, 426, 426, 426), (none, wrong, others, own));
                continue;
            }

            Assert.Equal((path, 401, 401), (path, none, wrong));
            Assert.True(
                route.StartsWith("v1/admin", StringComparison.Ordinal)
                    ? (others, own) == (403, 403)
                    : own is not (401 or 403 or 404 or >= 500) && others == (owned is null ? own : 404),
                $"{methods[0]} {path} gave the owner {own} and another key {others}."
            );
        }
    }

    [Fact]
    public async Task A_key_is_shown_once_works_in_each_header_and_can_be_revoked()
    {
        var made = await Admin.PostAsync("/v1/admin/keys", "{'name': 'app', 'models': ['b']}");
        var (caller, bare) = (Admin with { Key = made["key"] }, Admin with { Key = null });

        var listed = await Admin.GetAsync("/v1/admin/keys");
        Assert.Contains(made["id"], listed.Json.Get("data").Each("id"));
        Assert.DoesNotContain(made["key"][^20..], listed.Text);
        Assert.Equal("b", (await bare.With("api-key", made["key"]).RouteAsync())["model_used"]);
        Assert.Equal(["auto", "b"], (await bare.With("x-api-key", made["key"]).GetAsync("/v1/models")).Json.Get("data").Each("id"));
        (await caller.RouteAsync("'model': 'a'")).Expect(403, "model_not_allowed");
        (await (caller with { Key = made["key"][..^1] + "x" }).RouteAsync()).Expect(401);

        (await Admin.SendAsync("DELETE", $"/v1/admin/keys/{made["id"]}")).Expect(200);
        (await caller.RouteAsync()).Expect(401, "invalid_api_key");
    }

    [Fact]
    public async Task A_token_is_narrower_shares_its_keys_limits_and_dies_with_it()
    {
        var made = await Admin.PostAsync("/v1/admin/keys", "{'limits': {'requests_per_minute': 2}}");
        var key = Admin with { Key = made["key"] };
        var token = Admin with { Key = (await key.PostAsync("/v1/tokens", "{'models': ['b']}")).Expect(201)["token"] };

        (await token.PostAsync("/v1/tokens")).Expect(403);
        Assert.Equal("b", (await token.RouteAsync())["model_used"]);
        (await key.RouteAsync()).Expect(200);
        (await token.RouteAsync()).Expect(429);
        await Admin.SendAsync("DELETE", $"/v1/admin/keys/{made["id"]}");
        (await token.RouteAsync()).Expect(401);
    }

    [Fact]
    public async Task A_token_expires_cannot_be_altered_and_is_never_admin()
    {
        var token = Admin with { Key = (await Admin.PostAsync("/v1/tokens", "{'ttl_seconds': 120}"))["token"] };
        var longer = (await Admin.PostAsync("/v1/tokens"))["token"];

        (await token.GetAsync("/v1/admin/keys")).Expect(403);
        (await (token with { Key = $"{longer.Split('.')[0]}.{token.Key!.Split('.')[1]}" }).RouteAsync()).Expect(401);
        Clock.Advance(TimeSpan.FromSeconds(121));
        Assert.Contains("expired", (await token.RouteAsync()).Expect(401)["error.message"]);
    }

    [Fact]
    public async Task Cors_is_for_the_configured_origins_errors_and_preflights_included()
    {
        await ConfigureAsync("'cors': {'origins': ['https://app.example.com']}");
        var browser = (Admin with { Key = null }).With("Origin", "https://app.example.com");
        var preflight = await browser
            .With("Access-Control-Request-Method", "POST")
            .With("Access-Control-Request-Headers", "authorization,x-stainless-os")
            .SendAsync("OPTIONS", "/v1/chat/completions");

        Assert.Equal(
            ("https://app.example.com", "authorization,x-stainless-os"),
            (preflight.Expect(204).Header("Access-Control-Allow-Origin"), preflight.Header("Access-Control-Allow-Headers"))
        );
        Assert.Contains("x-router-model", (await browser.RouteAsync()).Expect(401).Header("Access-Control-Expose-Headers"));
        Assert.Null((await Admin.With("Origin", "https://app.example.com.evil.test").RouteAsync()).Header("Access-Control-Allow-Origin"));
    }

    [Fact]
    public async Task A_callers_own_provider_key_is_used_once_and_marks_nothing()
    {
        var own = Admin.With("x-provider-key", "fake=callers-own-secret-key");
        (await own.RouteAsync()).Expect(403);

        await ConfigureAsync(
            "'providers': {'fake': {'kind': 'openai', 'base_url': 'URL/v1', 'api_key_env': 'FAKE_API_KEY', 'allow_caller_key': true}}"
        );
        Fake.Fail("a", Cli.Simulation.FaultKind.BadKey, times: 1);
        Assert.DoesNotContain("callers-own", (await own.RouteAsync("'model': 'a'")).Expect(400, "provider_key_rejected").Text);
        Assert.Equal("a:success", (await Admin.RouteAsync()).Attempts);
        Assert.Equal(["Bearer callers-own-secret-key", $"Bearer {Fake.Key}"], Fake.Calls.Select(call => call.Headers["Authorization"]));
        (await own.PostAsync("/v1/runs", "{'query': 'hi'}")).Expect(400);
    }

    [Fact]
    public async Task Without_an_admin_key_every_keyed_route_says_why_it_refuses()
    {
        await using var app = RouterFixture.Build(TestStorage.NewAccount(), TimeProvider.System, ("ROUTER_ADMIN_KEY", ""));
        await app.StartAsync();
        Assert.Contains("ROUTER_ADMIN_KEY", (await new Client(app.Urls.First(), "").RouteAsync()).Expect(503)["error.message"]);
        await app.StopAsync();
    }
}
