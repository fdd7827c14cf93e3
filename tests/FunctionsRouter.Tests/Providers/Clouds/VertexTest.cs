using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Providers;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Tests.Providers.Clouds;

/// <summary>Tests in which the first choice, a, is on Vertex AI. Its fallback is b.</summary>
public abstract class VertexTest(RouterFixture fixture) : RouterTest(fixture)
{
    private protected const string Location = "/v1/projects/PROJECT/locations/us-east5";

    private protected async Task<FakeGoogle> UseAsync(string model)
    {
        var google = new FakeGoogle();
        Service<IConfiguration>()["FAKE_CREDENTIALS"] = await google.StartAsync();
        await ConfigureAsync(
            $$$"""
            'retry': {'max_retries': 0},
            'providers': {
              'google': {'kind': 'vertex', 'base_url': 'URL', 'project': 'PROJECT', 'location': 'us-east5', 'credentials_env': 'FAKE_CREDENTIALS'},
              'other': {'kind': 'openai', 'base_url': 'URL/v1'}},
            'models': [{'id': 'a', 'model': '{{{model}}}', 'priority': 9}, {'id': 'b', 'provider': 'other'}]
            """
        );
        return google;
    }

    private protected Task<ProviderFailure?> ProbeAsync() =>
        Service<ProviderClient>().ProbeAsync(Service<LiveConfig>().Current.Providers["google"], CancellationToken.None);
}
