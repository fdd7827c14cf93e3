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

            settings.AddInMemoryCollection(
                json.Field("Values")
                    .Fields()
                    .DistinctBy(field => field.Name, StringComparer.OrdinalIgnoreCase)
                    .Select(field =>
                        KeyValuePair.Create(field.Name.Replace("__", ":", StringComparison.Ordinal), (string?)field.Value.ToString())
                    )
            );
        }

        settings.AddEnvironmentVariables();
        if (configFile is not null)
        {
            settings[SettingNames.ConfigFile] = configFile;
        }

        return settings;
    }
}
