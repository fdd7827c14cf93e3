using System.Text;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Queries;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Tests.Providers.Clouds;

/// <summary>Settings are only read here. Nothing is called.</summary>
public class CloudSettingsTests
{
    private const string Vertex = "'kind': 'vertex', 'project': 'p', 'credentials_env': 'G_CREDENTIALS'";

    [Theory]
    [InlineData($"{Vertex}, 'location': 'us-east5'", "https://us-east5-aiplatform.googleapis.com/v1/projects/p/locations/us-east5", false)]
    [InlineData($"{Vertex}, 'location': 'global'", "https://aiplatform.googleapis.com/v1/projects/p/locations/global", false)]
    [InlineData($"{Vertex}, 'location': 'eu'", "https://aiplatform.eu.rep.googleapis.com/v1/projects/p/locations/eu", false)]
    [InlineData(
        $"{Vertex}, 'location': 'eu', 'base_url': 'http://127.0.0.1:1/v1beta1/'",
        "http://127.0.0.1:1/v1beta1/projects/p/locations/eu",
        false
    )]
    [InlineData("'kind': 'anthropic', 'base_url': 'https://r.services.ai.azure.com'", "https://r.services.ai.azure.com/anthropic", true)]
    [InlineData(
        "'kind': 'anthropic', 'base_url': 'https://r.services.ai.azure.com/anthropic/v1'",
        "https://r.services.ai.azure.com/anthropic",
        true
    )]
    [InlineData(
        "'kind': 'anthropic', 'base_url': 'https://r.services.ai.azure.com.invalid'",
        "https://r.services.ai.azure.com.invalid",
        false
    )]
    public void Addresses_follow_from_the_settings(string fields, string url, bool isOnAzure)
    {
        Assert.True(Read(fields).TryGet(out var config, out _));
        var provider = new Provider("p", config.Providers["p"], new ConfigurationManager());

        Assert.Equal((url, isOnAzure), (provider.BaseUrl, provider.IsOnAzure));
    }

    [Theory]
    [InlineData(Vertex, "location")]
    [InlineData($"{Vertex}, 'location': 'elsewhere.invalid/'", "location")]
    [InlineData($"{Vertex}, 'location': 'eu', 'api_key_env': 'A_API_KEY'", "api_key_env")]
    [InlineData($"{Vertex}, 'location': 'eu', 'allow_caller_key': true", "allow_caller_key")]
    [InlineData("'kind': 'vertex', 'location': 'eu', 'credentials_env': 'G_CREDENTIALS', 'project': '../p'", "project")]
    [InlineData("'kind': 'vertex', 'location': 'eu', 'project': 'p'", "credentials_env")]
    [InlineData("'kind': 'vertex', 'location': 'eu', 'project': 'p', 'credentials_env': 'ROUTER_ADMIN_KEY'", "credentials_env")]
    [InlineData("'kind': 'gemini', 'credentials_env': 'G_CREDENTIALS'", "credentials_env")]
    [InlineData("'kind': 'openai', 'headers': {'x-a': 'one\\r\\nx-b: two'}", "headers.x-a")]
    [InlineData("'kind': 'openai', 'headers': {'x-a': '1', 'X-A': '2'}", "headers.X-A")]
    [InlineData("'kind': 'openai', 'forward_headers': ['x-*']", "forward_headers[0]")]
    public void A_fault_names_its_field(string fields, string field) =>
        Assert.Contains($"providers.p.{field}", Read(fields).Error?.Message);

    [Fact]
    public void Credentials_and_the_headers_of_one_hop_cannot_be_named()
    {
        const string Names =
            "Authorization Proxy-Authorization Cookie Set-Cookie api-key X-API-Key x_api_key x-goog-api-key x-provider-key x-functions-key "
            + "x-amz-security-token Ocp-Apim-Subscription-Key x-ms-token-aad-id-token x-ms-client-principal Connection Keep-Alive TE Trailer "
            + "Transfer-Encoding Upgrade Host Content-Length Content-Type Accept-Encoding Idempotency-Key";
        foreach (var name in Names.Split(' '))
        {
            var message = Read($"'kind': 'openai', 'forward_headers': ['{name}'], 'headers': {{'{name}': 'pasted'}}").Error?.Message;
            Assert.Contains("forward_headers[0]", message);
            Assert.Contains($"headers.{name}", message);
            Assert.DoesNotContain("pasted", message);
        }

        Assert.Null(
            Read("'kind': 'openai', 'forward_headers': ['OpenAI-Project', 'HTTP-Referer', 'x-session-id', 'x-author', 'User-Agent']").Error
        );
    }

    [Theory]
    [InlineData("type", "external_account", "service_account")]
    [InlineData("client_email", null, "client_email")]
    [InlineData("token_uri", null, "token_uri")]
    [InlineData("token_uri", "http://tokens.invalid/token", "token_uri")]
    [InlineData("private_key", "pasted", "private_key")]
    [InlineData(null, "/pasted/key.json", "not a path")]
    public void Only_a_whole_service_account_is_accepted(string? field, string? value, string problem)
    {
        var json = FakeGoogle.Account("http://127.0.0.1:1/token");
        json[field ?? "unused"] = value;
        var read = ServiceAccount.Read(
            new ConfigurationManager { ["G_CREDENTIALS"] = field is null ? value : json.ToJsonString() },
            "G_CREDENTIALS"
        );

        Assert.Null(read.Account);
        Assert.Contains(problem, read.Problem);
        Assert.DoesNotContain("pasted", read.Problem);
    }

    [Fact]
    public async Task Check_live_tries_each_service_account_plain_or_in_Base64()
    {
        await using FakeGoogle willing = new(),
            refusing = new() { Status = 400 };
        var (good, bad) = (await willing.StartAsync(), await refusing.StartAsync());
        using var folder = new TempFolder();
        string Vertex(string name) =>
            $"'{name}': {{'kind': 'vertex', 'base_url': '{willing.Url}', 'project': 'p', 'location': 'eu', 'credentials_env': '{name}_CREDENTIALS'}}";
        folder.Write(
            "router.json",
            TestJson.Quoted(
                $"{{'providers': {{{Vertex("GOOD")}, {Vertex("BAD")}}}, 'models': [{{'id': 'a', 'provider': 'GOOD', 'model': 'm'}}]}}"
            )
        );
        var (exitCode, output) = await RouterProcess.RunAsync(
            folder.Path,
            "check --live",
            ("GOOD_CREDENTIALS", Convert.ToBase64String(Encoding.UTF8.GetBytes(good))),
            ("BAD_CREDENTIALS", bad)
        );

        Assert.Equal(1, exitCode);
        Assert.Matches("GOOD +answers", output);
        Assert.Matches("BAD +credentials: The service account was refused", output);
    }

    private static Result<RouterConfig> Read(string fields) =>
        ConfigReader.Read(
            Encoding.UTF8.GetBytes(
                TestJson.Quoted($"{{'providers': {{'p': {{{fields}}}}}, 'models': [{{'id': 'a', 'provider': 'p', 'model': 'm'}}]}}")
            ),
            [.. QueryTypes.BuiltIn.Keys]
        );
}
