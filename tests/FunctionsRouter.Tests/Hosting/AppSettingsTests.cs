using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Tests.Runs;

namespace FunctionsRouter.Tests.Hosting;

public class AppSettingsTests
{
    private const string Reference = "@Microsoft.KeyVault(VaultName=kv-test;SecretName=KEY)";

    [Fact]
    public async Task An_unresolved_reference_is_named_and_sent_to_no_provider_or_tool()
    {
        await using var fake = await Fake.StartAsync();
        await using var mcp = new McpTools();
        await using var router = await Instance.StartAsync(
            TestStorage.NewAccount(),
            ("LOST_API_KEY", Reference),
            ("APPSETTING_LOST_API_KEY", Reference)
        );
        await router.ConfigureAsync(
            fake.Config(
                $$$"""
                'providers': {'lost': {'kind': 'openai', 'base_url': 'URL/v1', 'api_key_env': 'LOST_API_KEY'}, 'fine': {'kind': 'openai', 'base_url': 'URL/v1'}},
                'models': [{'id': 'a', 'priority': 9}, {'id': 'b', 'provider': 'fine'}],
                'tools': { {{{mcp.Config[..^1]}}}, 'api_key_env': 'LOST_API_KEY'}}
                """
            )
        );

        var health = await router.Admin.GetAsync("/health");
        Assert.Equal("degraded", health["status"]);
        Assert.Contains("setting LOST_API_KEY is a Key Vault reference", Assert.Single(health.Json.Get("problems").Items()).GetString());
        Assert.DoesNotContain("kv-test", health.Text);

        Assert.Contains("LOST_API_KEY is a Key Vault reference", (await router.Admin.RouteAsync("'model': 'a'")).Text);
        Assert.Equal("b", (await router.Admin.RouteAsync())["model_used"]);
        Assert.Equal(0, fake.Count("a"));
        Assert.Contains(
            "LOST_API_KEY is a Key Vault reference",
            (await router.Admin.RunAsync("{'kind': 'agent', 'query': 'hi'}"))["error.message"]
        );
    }

    [Theory]
    [InlineData("router.json", null)]
    [InlineData("other.json", "other.json")]
    public async Task The_configuration_is_found_beside_the_app(string file, string? setting)
    {
        using var app = new TempFolder();
        await using var fake = await Fake.StartAsync();
        app.Write(file, fake.Config().ToJsonString());
        await using var router = await Instance.StartAsync(
            TestStorage.NewAccount(),
            (SettingNames.AppFolder, app.Path),
            (SettingNames.ConfigFile, setting)
        );
        Assert.Equal("a:success", (await router.Admin.RouteAsync()).Attempts);
    }
}
