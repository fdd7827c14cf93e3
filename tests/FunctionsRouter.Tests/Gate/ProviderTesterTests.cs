using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Gate;

public class ProviderTesterTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Path = "/v1/admin/providers/test";

    [Fact]
    public async Task An_unsaved_provider_is_probed_or_asked_and_nothing_is_saved()
    {
        var before = (await Admin.GetAsync("/v1/admin/config")).Text;

        Assert.Equal("success", (await Admin.PostAsync(Path, Body()))["outcome"]);
        Assert.Empty(Fake.Calls);

        var asked = await Admin.PostAsync(Path, Body("'model': 'new', 'catalog_model': 'gpt-4o-mini'"));
        Assert.True(asked.Json.Get("ok").IsTrue(), asked.Text);
        Assert.True(asked.Json.Get("cost_usd").GetDecimal() > 0);
        Assert.Equal("new", Fake.Called);
        Assert.Equal(before, (await Admin.GetAsync("/v1/admin/config")).Text);
    }

    [Fact]
    public async Task A_failure_shows_no_key_and_shuts_nothing()
    {
        Fake.Script("a", call => call.FailAsync(401, "invalid_api_key", $"Incorrect key {Fake.Key}"));
        for (var i = 0; i < 3; i++)
        {
            var failed = await Admin.PostAsync(Path, Body("'model': 'a'"));
            Assert.Equal(("credentials", "401"), (failed["outcome"], failed["status"]));
            Assert.DoesNotContain(Fake.Key, failed.Text);
        }

        Assert.Equal(("a a a", "closed"), (Fake.Called, await CircuitAsync("a")));
    }

    [Fact]
    public async Task A_model_that_is_not_there_fails_the_test()
    {
        Fake.Fail("gone", FaultKind.UnknownModel);

        Assert.False((await Admin.PostAsync(Path, Body("'model': 'gone'"))).Json.Get("ok").GetBoolean());
    }

    [Fact]
    public async Task It_needs_the_admin_and_reads_only_settings_of_provider_keys()
    {
        (await (await Admin.NewKeyAsync()).PostAsync(Path, Body("'model': 'a'"))).Expect(403);

        var refused = (await Admin.PostAsync(Path, Body("'model': 'a'", "ROUTER_ADMIN_KEY"))).Expect(400);
        Assert.Equal("provider.api_key_env", refused.Json.At("error.faults").First().Get("path").Text());
        Assert.Contains("UNSET_API_KEY is empty", (await Admin.PostAsync(Path, Body("'model': 'a'", "UNSET_API_KEY")))["error"]);
        Assert.Empty(Fake.Calls);
    }

    private string Body(string fields = "'model': null", string setting = Fake.KeySetting) =>
        $"{{'provider': {{'kind': 'openai', 'base_url': '{Fake.Url}/v1', 'api_key_env': '{setting}'}}, {fields}}}";
}
