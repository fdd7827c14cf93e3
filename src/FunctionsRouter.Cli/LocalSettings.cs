using System.CommandLine;
using FunctionsRouter.Core.Configuration;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Cli;

/// <summary>The settings of a local run: local.settings.json as `func start` reads it, under the environment, under the command line.</summary>
internal static class LocalSettings
{
    private const string FileName = "local.settings.json";

    public static Option<string?> ConfigOption() =>
        new("--config")
        {
            Description = "The configuration file. Default: ROUTER_CONFIG, or router.json if there is one.",
            HelpName = "FILE",
        };

    public static Result<ConfigurationManager> Read(string? configFile)
    {
        var settings = new ConfigurationManager();
        settings.AddInMemoryCollection([new(SettingNames.Simulate, "true")]);
        if (File.Exists(FileName))
        {
            if (!JsonText.ParseEdited(File.ReadAllBytes(FileName)).TryGet(out var json, out var error))
            {
                return error.In(FileName);
            }

            var values = json.Field("Values").Fields().DistinctBy(field => field.Name, StringComparer.OrdinalIgnoreCase);
            settings.AddInMemoryCollection(values.Select(ToSetting));
        }

        settings.AddEnvironmentVariables();
        if (configFile is not null)
        {
            settings[SettingNames.ConfigFile] = configFile;
        }

        return settings;
    }

    private static KeyValuePair<string, string?> ToSetting(JsonProperty field) =>
        new(field.Name.Replace("__", ":", StringComparison.Ordinal), field.Value.ToString());
}
