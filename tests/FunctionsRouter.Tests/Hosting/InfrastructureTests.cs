using System.Text.RegularExpressions;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Telemetry;
using FunctionsRouter.Functions;
using FunctionsRouter.Storage;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Tests.Hosting;

public class InfrastructureTests
{
    private static readonly string Templates = string.Join(
        '\n',
        Directory.GetFiles(Path.Combine(Expect.Root, "infra"), "*.bicep").Select(File.ReadAllText)
    );

    [Fact]
    public void The_settings_that_it_provides_are_those_that_the_code_reads()
    {
        string[] forTheHost = ["AzureWebJobsStorage__credential", "AzureWebJobsStorage__clientId"];
        string[] forTheExporter = ["OTEL_TRACES_SAMPLER", "OTEL_TRACES_SAMPLER_ARG"];
        string[] services = ["blob", "queue", "table"];
        var provided = Regex.Matches(Templates, @"\b(AzureWebJobs\w+|[A-Z]+(_[A-Z]+)+):").Select(match => match.Groups[1].Value).ToList();
        Assert.Equivalent(
            (string[])
                [
                    SettingNames.AdminKey,
                    SettingNames.IdentityClientId,
                    EnvironmentConfig.AzureEndpoint,
                    EnvironmentConfig.AzureDeployment,
                    TelemetryExport.InsightsSetting,
                    TelemetryExport.InsightsIdentitySetting,
                    .. forTheExporter,
                    .. forTheHost,
                    .. services.Select(service => $"{SettingNames.Storage}__{service}ServiceUri"),
                ],
            provided,
            strict: true
        );

        var settings = Settings(provided.Select(name => (name.Replace("__", ":"), $"https://{name.Replace('_', '-')}.invalid/")));
        Assert.All(services, service => Assert.Contains(service, new StorageAccount(settings, new()).UriOf(service).Host));
    }

    [Fact]
    public void Each_provider_key_that_it_takes_gives_a_provider()
    {
        var keys = JsonElement
            .Parse(File.ReadAllBytes(Path.Combine(Expect.Root, "infra/main.parameters.json")))
            .At("parameters.providerKeys.value")
            .Fields()
            .Select(field => field.Name)
            .ToList();
        Assert.Contains("OPENAI_API_KEY", keys);
        Assert.Equal(
            keys.Order(),
            EnvironmentConfig
                .Build(Settings(keys.Select(name => (name, "key"))))
                .Providers.Values.Select(provider => provider.ApiKeyEnv)
                .Order()
        );
    }

    [Fact]
    public void The_parameter_file_gives_declared_parameters_and_repeats_their_defaults()
    {
        var main = File.ReadAllText(Path.Combine(Expect.Root, "infra/main.bicep"));
        var given = JsonElement
            .Parse(File.ReadAllBytes(Path.Combine(Expect.Root, "infra/main.parameters.json")))
            .Get("parameters")
            .Fields()
            .ToList();
        Assert.Contains(given, parameter => parameter.Name == "appSettings");
        foreach (var parameter in given)
        {
            var fallback = Regex.Match($"{parameter.Value.Get("value")}", @"^\$\{\w+=(.+)\}$");
            var declaration = fallback.Success ? $@"\w+ = '?{Regex.Escape(fallback.Groups[1].Value)}'?\n" : "";
            Assert.Matches($"param {parameter.Name} {declaration}", main);
        }
    }

    [Fact]
    public void Alerts_and_containers_use_the_codes_names() =>
        Assert.All(
            [$"\"{RouterTelemetry.CircuitsMetric}\"", $"\"{RouterTelemetry.FailoversMetric}\"", $"name: '{BlobStore.DocumentsContainer}'"],
            name => Assert.Contains(name, Templates)
        );

    private static IConfiguration Settings(IEnumerable<(string Name, string Value)> values) =>
        new ConfigurationBuilder()
            .AddInMemoryCollection(values.Select(entry => KeyValuePair.Create(entry.Name, (string?)entry.Value)))
            .Build();
}
