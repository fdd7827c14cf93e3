using FunctionsRouter.Core.Catalog;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Core.Configuration;

/// <summary>What this instance was started with, and whether that should replace what is stored.</summary>
internal sealed record StartupConfig(RouterConfig Config, ConfigOrigin Origin)
{
    private const string UsualFile = "router.json";

    /// <summary>That of the file, if there is one.</summary>
    public string? Folder { get; private init; }

    public static string? FileOf(IConfiguration settings) =>
        settings[SettingNames.ConfigFile] is { Length: > 0 } path
            ? AppFiles.Find(settings, path) ?? path
            : AppFiles.Find(settings, UsualFile);

    public static Result<StartupConfig> Read(IConfiguration settings, IReadOnlyList<string> builtInTypes)
    {
        if (FileOf(settings) is { } path)
        {
            return ConfigReader
                .ReadFile(path, builtInTypes)
                .Then<StartupConfig>(config => new StartupConfig(config, ConfigOrigin.File)
                {
                    Folder = Path.GetDirectoryName(Path.GetFullPath(path)),
                });
        }

        var found = EnvironmentConfig.Build(settings);
        var valid = found.Models.Count == 0 ? found : ConfigValidator.Check(found, builtInTypes, []);
        return valid.Then<StartupConfig>(config => new StartupConfig(config, ConfigOrigin.Environment));
    }

    public StoredConfig? ApplyTo(StoredConfig? stored, DateTimeOffset now)
    {
        var next = new StoredConfig((stored?.Version ?? 0) + 1, Config, Origin, stored?.FileDigest, now);
        if (Origin == ConfigOrigin.File)
        {
            var digest = FileDigest.Of(Config);
            return digest == stored?.FileDigest ? stored : next with { FileDigest = digest };
        }

        if (Config.Models.Count == 0)
        {
            return stored;
        }

        if (stored is null or { Origin: ConfigOrigin.Environment })
        {
            return stored is not null && RouterJson.Serialize(Config) == RouterJson.Serialize(stored.Config) ? stored : next;
        }

        // Variables never replace what a person configured, but a first real key does end the simulation.
        var endsSimulation = IsSimulated(stored.Config) && !IsSimulated(Config);
        return endsSimulation ? next with { Config = AddTo(stored.Config), Origin = stored.Origin } : stored;
    }

    private RouterConfig AddTo(RouterConfig edited) =>
        edited with
        {
            Providers = edited.Providers.UnionBy(Config.Providers, entry => entry.Key, StringComparer.OrdinalIgnoreCase).ToDictionary(),
            Models = [.. edited.Models.UnionBy(Config.Models, model => model.Id, StringComparer.OrdinalIgnoreCase)],
        };

    private static bool IsSimulated(RouterConfig config) =>
        config.Providers.Values.All(provider => provider.Kind == ProviderKind.Simulated);
}
