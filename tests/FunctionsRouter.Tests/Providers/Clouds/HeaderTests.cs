using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Tests.Gate;
using FunctionsRouter.Tests.Runs;

namespace FunctionsRouter.Tests.Providers.Clouds;

public class HeaderTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Headers = "'headers': {'X-Team': 'fixed'}, 'forward_headers': ['X-Tenant', 'x-team']";

    // The classifier's verdicts are shared between callers, so it gets no caller's header.
    public static TheoryData<string> Paths => [.. RequestPath.All.Where(path => !path.Value.Classifies).Select(path => path.Key)];

    private Client Caller => Admin.With("x-tenant", "acme").With("x-team", "mine").With("x-other", "no").With("Cookie", "a=b");

    [Theory]
    [MemberData(nameof(Paths))]
    public async Task Every_path_sends_the_fixed_and_the_named_headers_and_no_others(string name)
    {
        var path = RequestPath.All[name];
        await ConfigureAsync(
            $$$"""
            'providers': {'p': { {{{path.Provider}}}, {{{Headers}}} }}, 'routes': {'any': {'models': ['a']}},
            'models': [{'id': 'a', 'context_window': 2500, 'pool': 'both'}, {'id': 'b', 'context_window': 2500},
              {'id': 'e', 'kind': 'embedding'}, {'id': 'i', 'kind': 'image'}]
            """
        );
        Fake.Script("a", AnswerAsync);
        Fake.Script("b", AnswerAsync);
        var answer = await Caller
            .With("Prefer", path.Prefer)
            .PostAsync(path.Route, $"{{{path.Body.Replace("OPTIONS", "", StringComparison.Ordinal)}}}");

        Assert.True(answer.Status < 300, answer.Text);
        if (answer.Status == 202 || answer["status"] == "queued")
        {
            await Admin.FinishedAsync(answer.Status == 202 ? answer["id"] : (await Admin.GetAsync("/v1/runs"))["data.0.id"]);
        }

        Assert.Contains(Fake.Calls, call => $"{call.Body}".Contains(path.Marker, StringComparison.Ordinal));
        Assert.All(Fake.Calls, AssertHeaders);
    }

    [Theory]
    [InlineData("azure_openai", "")]
    [InlineData("azure_openai", "/openai/v1")]
    [InlineData("gemini", "")]
    [InlineData("cohere", "")]
    public async Task Every_kind_sends_them(string kind, string address)
    {
        await ConfigureAsync(
            $"'providers': {{'p': {{'kind': '{kind}', 'base_url': 'URL{address}', 'api_key_env': 'FAKE_API_KEY', {Headers}}}}}"
        );
        var answer = await Caller.RouteAsync();

        AssertHeaders(Fake.Calls.Single());
        Assert.Contains("fixed value", answer["attempts.0.adjustments"]);
    }

    [Fact]
    public async Task A_fallback_gets_only_the_headers_that_it_names()
    {
        await ConfigureAsync(
            $"'providers': {{'p': {{'kind': 'openai', 'base_url': 'URL', {Headers}}}, 'q': {{'kind': 'openai', 'base_url': 'URL'}}}}, 'models': [{{'id': 'a', 'priority': 9}}, {{'id': 'b', 'provider': 'q'}}]"
        );
        Fake.Fail("a", FaultKind.BadRequest);

        Assert.Equal("a:invalid_request b:success", (await Caller.RouteAsync()).Attempts);
        Assert.DoesNotContain(Fake.Calls[^1].Headers.Keys, name => name.StartsWith("x-t", StringComparison.OrdinalIgnoreCase));
    }

    [Fact]
    public async Task The_cache_keeps_an_answer_for_each_value()
    {
        await UseAsync();
        Fake.Script("a", call => call.AnswerAsync(call.Headers["x-tenant"]));
        foreach (var tenant in new[] { "one", "two", "one" })
        {
            Assert.Equal(
                tenant,
                (await Admin.With("x-tenant", tenant).RouteAsync("'router': {'cache': {'mode': 'cache_first'}}"))["answer"]
            );
        }

        Assert.Equal(2, Fake.Calls.Count);
    }

    [Theory]
    [InlineData(200)]
    [InlineData(401)]
    [InlineData(429)]
    public async Task What_a_header_provokes_stays_with_its_caller(int status)
    {
        await UseAsync();
        Fake.Script(
            "a",
            call =>
            {
                if (!call.Headers.ContainsKey("x-tenant"))
                {
                    return call.AnswerAsync("fine");
                }

                call.Http.Response.Headers["x-ratelimit-remaining-requests"] = "0";
                call.Http.Response.Headers["x-ratelimit-reset-requests"] = "50s";
                return status == 200 ? call.AnswerAsync("last") : call.FailAsync(status, "refused", "Not for this tenant.");
            }
        );
        (await (await Admin.NewKeyAsync()).With("x-tenant", "spent").RouteAsync()).Expect(200);

        Assert.Equal("a:success", (await (await Admin.NewKeyAsync()).RouteAsync()).Attempts);
    }

    [Fact]
    public async Task Fixed_betas_and_the_callers_are_joined()
    {
        await ConfigureAsync("'providers': {'p': {'kind': 'anthropic', 'base_url': 'URL', 'headers': {'Anthropic-Beta': 'a,b'}}}");
        await Admin.With("anthropic-beta", "b, c").ChatAsync();

        Assert.Equal("a,b,c", Fake.Calls.Single().Headers["anthropic-beta"]);
    }

    private static Task AnswerAsync(FakeCall call) =>
        call.Body.Get("tools").Exists() ? McpTools.Model(["think {'thought': 'Hm.'}"])(call) : call.AnswerAsync("""{"pass": true}""");

    private static void AssertHeaders(FakeCall call)
    {
        Assert.Equal(("acme", "fixed"), (call.Headers.GetValueOrDefault("x-tenant"), call.Headers.GetValueOrDefault("x-team")));
        Assert.False(call.Headers.ContainsKey("x-other") || call.Headers.ContainsKey("cookie"));
        Assert.DoesNotContain(RouterProcess.AdminKey, string.Concat(call.Headers.Values));
    }

    private Task UseAsync() => ConfigureAsync($"'providers': {{'p': {{'kind': 'openai', 'base_url': 'URL/v1', {Headers}}}}}");
}
