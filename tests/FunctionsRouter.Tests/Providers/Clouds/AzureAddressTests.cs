using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Tests.Providers.Clouds;

public class AzureAddressTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string ByKey = ", 'api_key_env': 'FAKE_API_KEY'";
    private const string Identity = $"Bearer {RouterFixture.IdentityToken}";

    [Theory]
    [InlineData("/openai/v1/", ByKey, "/openai/v1/chat/completions", "api-key", Fake.Key)]
    [InlineData("/openai/v1", "", "/openai/v1/chat/completions", "Authorization", Identity)]
    [InlineData("/anthropic/", ByKey, "/anthropic/v1/messages", "x-api-key", Fake.Key)]
    [InlineData("/anthropic/v1/messages", "", "/anthropic/v1/messages", "Authorization", Identity)]
    public async Task The_address_chooses_the_API_by_key_or_identity(
        string address,
        string more,
        string path,
        string header,
        string credential
    )
    {
        _ = InProcess;
        await UseAsync(address, more);
        var answer = await Admin.StreamAsync();
        var call = Fake.Calls.Single();

        Assert.Equal(("a:success", path, "my-deployment"), (answer.Attempts, call.Path, call.Model));
        Assert.Equal(
            [(header, credential)],
            call.Headers.Where(sent => sent.Key is "api-key" or "x-api-key" or "Authorization").Select(sent => (sent.Key, sent.Value))
        );
    }

    [Theory]
    [InlineData("/openai/v1", FaultKind.None, null)]
    [InlineData("/openai/v1", FaultKind.UnknownModel, "UnknownModel")]
    [InlineData("/anthropic", FaultKind.UnknownModel, null)]
    [InlineData("/anthropic", FaultKind.BadKey, "Credentials")]
    internal async Task Only_Claude_needs_no_list_of_models_to_pass_a_probe(string address, FaultKind fault, string? outcome)
    {
        await UseAsync(address, "");
        Fake.Fail("*", fault);
        var failure = await Service<ProviderClient>().ProbeAsync(Service<LiveConfig>().Current.Providers["azure"], CancellationToken.None);

        Assert.Equal(outcome, failure?.Outcome.ToString());
        Assert.DoesNotContain(RouterFixture.IdentityToken, $"{failure?.Message}");
    }

    [Fact]
    public async Task A_keyless_server_of_Anthropics_format_never_gets_the_identity()
    {
        await ConfigureAsync("'providers': {'p': {'kind': 'anthropic', 'base_url': 'URL/anthropic'}}");
        (await Admin.ChatAsync()).Expect(200);

        Assert.DoesNotContain("Authorization", Fake.Calls.Single().Headers.Keys);
    }

    private Task UseAsync(string address, string more) =>
        ConfigureAsync(
            $"'providers': {{'azure': {{'kind': 'azure_openai', 'base_url': 'URL{address}'{more}}}}}, 'models': [{{'id': 'a', 'model': 'my-deployment'}}]"
        );
}
