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

    [Theory]
    [InlineData("'kind': 'openai', 'api_key_env': 'AzureWebJobsStorage'")]
    [InlineData("'kind': 'anthropic', 'api_key_env': 'AWS_SECRET_ACCESS_KEY'")]
    [InlineData("'kind': 'vertex', 'project': 'p', 'credentials_env': 'ROUTER_ADMIN_KEY'")]
    public async Task A_setting_that_cannot_be_saved_cannot_be_tested(string fields)
    {
        var provider = $"{{{fields}, 'base_url': '{Fake.Url}/v1'}}";

        var tested = (await Admin.PostAsync(Path, $"{{'provider': {provider}, 'model': 'a'}}")).Expect(400);

        Assert.Contains(tested.Json.At("error.faults").Each("path"), path => path?.EndsWith("_env", StringComparison.Ordinal) == true);
        Assert.Empty(Fake.Calls);
    }

    [Fact]
    public async Task A_test_is_in_the_list_of_changes_with_its_host_and_setting()
    {
        var provider = $"'kind': 'openai', 'base_url': '{Fake.Url}/pasted/v1', 'api_key_env': '{Fake.KeySetting}'";
        (await Admin.PostAsync(Path, $"{{'provider': {{{provider}, 'headers': {{'x-title': 'pasted'}}}}}}")).Expect(200);

        var changes = await Admin.GetAsync("/v1/admin/changes?subject=config&limit=200");
        var entry = Assert.Single(
            changes.Json.Get("data").Items(),
            change => change.Get("action").Text() == "provider.tested" && change.Get("changes").First().At("to.headers").Exists()
        );
        var shown = entry.Get("changes").First().Get("to");
        Assert.Equal(($"{Fake.Url}/...", Fake.KeySetting), (shown.Get("base_url").Text(), shown.Get("api_key_env").Text()));
        Assert.DoesNotContain("pasted", changes.Text);
        Assert.DoesNotContain(Fake.Key, changes.Text);
    }

    private string Body(string fields = "'model': null", string setting = Fake.KeySetting) =>
        $"{{'provider': {{'kind': 'openai', 'base_url': '{Fake.Url}/v1', 'api_key_env': '{setting}'}}, {fields}}}";
}
