using System.Text;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Queries;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Tests.Configuration;

public class ConfigFileTests
{
    private const string Clean =
        "{'providers': {'p': {'kind': 'azure_openai', 'base_url': 'http://127.0.0.1:1'}}, 'models': [{'id': 'a', 'provider': 'p', 'model': 'é'}], 'routing': {'top_k': 2}}";

    private static readonly string[] Types = [.. QueryTypes.BuiltIn.Keys];

    [Theory]
    [InlineData("utf-8", "\uFEFF")]
    [InlineData("utf-16", "\uFEFF")]
    [InlineData("utf-16BE", "\uFEFF")]
    [InlineData("utf-16", "")]
    public void A_file_as_people_save_it_reads_like_a_clean_one(string encoding, string mark)
    {
        const string Saved =
            "// mine\r\n{'Providers': {'p': {'KIND': 'Azure_OpenAI', 'baseUrl': 'http://127.0.0.1:1',},}, /* one */ 'Models': [{'Id': 'a', 'provider': 'p', 'model': 'é'},], 'routing': {'TopK': 2}}";
        Assert.Equal(
            Read(Encoding.UTF8.GetBytes(TestJson.Quoted(Clean))),
            Read(Encoding.GetEncoding(encoding).GetBytes(mark + TestJson.Quoted(Saved)))
        );
    }

    [Fact]
    public void All_faults_are_reported_at_once_without_quoting_a_key()
    {
        var error = ConfigReader
            .Read(
                Encoding.UTF8.GetBytes(
                    TestJson.Quoted(
                        """
                        {'providers': {'p': {'kind': 'antropic', 'api_key': 'sk-pasted'}, 'q': {'kind': 'openai', 'api_key_env': 'AzureWebJobsStorage'}},
                         'models': [{'id': 'a', 'provider': 'pp', 'model': 'm', 'fallback': 'z', 'priority': 'high', 'specialties': ['codng']}, {'id': 'a', 'provider': 'q'}],
                         'routng': {}, 'classification': {'patterns': {'x': ['(']}}}
                        """
                    )
                ),
                Types
            )
            .Error!;

        Assert.Equivalent(
            new[]
            {
                "providers.p.kind",
                "providers.p.api_key",
                "providers.q.api_key_env",
                "models[0].provider",
                "models[0].fallback",
                "models[0].priority",
                "models[0].specialties[0]",
                "models[1].id",
                "models[1].model",
                "routng",
                "classification.patterns.x[0]",
            },
            error.Faults!.Select(fault => fault.Path),
            strict: true
        );
        Assert.All(["'anthropic'?", "'routing'?", "'coding'?"], hint => Assert.Contains($"Did you mean {hint}", error.Message));
        Assert.DoesNotContain("sk-pasted", error.Message);
    }

    [Fact]
    public void The_usual_variables_give_priced_models_and_no_simulation()
    {
        var settings = new ConfigurationManager
        {
            ["OPENAI_API_KEY"] = "k",
            ["ANTHROPIC_API_KEY"] = "k",
            ["OLLAMA_HOST"] = "0.0.0.0",
            ["ROUTER_SIMULATE"] = "true",
        };
        var config = new ActiveConfig(EnvironmentConfig.Build(settings), 1, settings, Types, new(2026, 9, 1));

        Assert.Equal(["openai", "anthropic", "ollama"], config.Providers.Keys);
        Assert.Equal("http://127.0.0.1:11434", config.Providers["ollama"].BaseUrl);
        Assert.Equal(config.Providers.Keys, config.Models.Select(model => model.Provider.Name).Distinct());
        Assert.All(config.Models, model => Assert.NotNull(model.Pricing));
    }

    [Theory]
    [InlineData("https://east.invalid/", "gpt-5.4 -")]
    [InlineData(
        "https://east.invalid/, https://west.invalid/,https://east.invalid/",
        "azure-east/gpt-5.4 gpt-5.4, azure-west/gpt-5.4 gpt-5.4"
    )]
    [InlineData("http://127.0.0.1:1,http://127.0.0.1:2", @"azure-\S{8}/gpt-5.4 gpt-5.4, azure-\S{8}/gpt-5.4 gpt-5.4")]
    public void Several_Azure_endpoints_make_a_pool_of_each_deployment(string endpoints, string members)
    {
        var settings = new ConfigurationManager
        {
            [EnvironmentConfig.AzureEndpoint] = endpoints,
            [EnvironmentConfig.AzureDeployment] = "gpt-5.4",
            ["OPENAI_API_KEY"] = "k",
        };
        Assert.True(StartupConfig.Read(settings, Types).TryGet(out var startup, out var error), error?.Message);
        var first = startup.Config.Models.Where(model => model.Priority == 12);

        Assert.Matches($"^{members}$", string.Join(", ", first.Select(model => $"{model.Id} {model.Pool ?? "-"}")));
        Assert.Contains(startup.Config.Models, model => model is { Id: "openai/gpt-5.4", Pool: null, Priority: 11 });
    }

    [Fact]
    public void A_file_is_imported_only_when_it_has_changed()
    {
        var file = new StartupConfig(RouterJson.Deserialize<RouterConfig>(TestJson.Quoted(Clean)), ConfigOrigin.File);
        var edited = file.ApplyTo(null, default)! with { Version = 2, Config = new(), Origin = ConfigOrigin.Admin };

        Assert.Same(edited, file.ApplyTo(edited, default));
        Assert.Equal(3, (file with { Config = file.Config with { Routing = new() } }).ApplyTo(edited, default)!.Version);
    }

    // A new setting with a default, inside a section that format 1 had, fails this. Make it nullable.
    [Fact]
    public void A_file_that_format_1_imported_does_not_count_as_changed()
    {
        const string File = """
            {"providers":{"p":{"kind":"openai","base_url":"http://127.0.0.1:9/v1"}},"health":{"probes":false},
            "models":[{"id":"a","provider":"p","model":"m","input_price":1.50,"output_price":2,"limits":{"requests_per_minute":5},"description":"é"}],
            "classification":{"patterns":{"legal":["tort"]}},"tools":{"t":{"kind":"http","url":"http://127.0.0.1:9/t","description":"A tool."}}}
            """;
        using var folder = new TempFolder();
        Assert.True(ConfigReader.ReadFile(folder.Write("router.json", File), []).TryGet(out var config, out _));
        var edited = new StoredConfig(2, new(), ConfigOrigin.Admin, "37b2c31d260d6c13dd7b71c0efab579f", default);

        Assert.Same(edited, new StartupConfig(config, ConfigOrigin.File).ApplyTo(edited, default));
        Assert.NotSame(
            edited,
            new StartupConfig(config with { Responses = new() { Store = false } }, ConfigOrigin.File).ApplyTo(edited, default)
        );
    }

    private static string Read(byte[] file)
    {
        Assert.True(ConfigReader.Read(file, Types).TryGet(out var config, out var error), error?.Message);
        return RouterJson.Serialize(config);
    }
}
