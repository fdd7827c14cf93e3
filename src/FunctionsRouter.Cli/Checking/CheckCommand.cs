using System.CommandLine;
using FunctionsRouter.Core;
using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Functions.Description;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace FunctionsRouter.Cli.Checking;

internal static class CheckCommand
{
    public static Command Create()
    {
        var (config, file) = (
            LocalSettings.ConfigOption(),
            new Argument<string?>("file") { Description = "The same as --config.", Arity = ArgumentArity.ZeroOrOne }
        );
        var live = new Option<bool>("--live") { Description = "Also try each provider, with a call that costs no tokens." };
        return new Command("check", "Validates the configuration.") { file, config, live }.Does(async parsed =>
        {
            if (
                !LocalSettings.Read(parsed.GetValue(file) ?? parsed.GetValue(config)).TryGet(out var settings, out var error)
                || !Validate(settings).TryGet(out var active, out error)
            )
            {
                return error;
            }

            Console.WriteLine($"{SourceOf(settings)} is valid.");
            PrintModels(active);
            return parsed.GetValue(live) ? await TryProvidersAsync(active, settings) : null;
        });
    }

    public static Command CreateSchema() =>
        new Command("schema", "Prints the JSON Schema of the configuration file, for editors.").Does(async _ =>
        {
            await Console.Out.WriteAsync(TypeSchemas.ConfigurationFile());
            return null;
        });

    public static Result<ActiveConfig> Validate(IConfiguration settings)
    {
        var classifier = new InstalledModel(settings);
        return classifier.Fault is { } fault ? fault
            : StartupConfig.Read(settings, classifier.Types).TryGet(out var startup, out var error)
                ? new ActiveConfig(
                    startup.Config,
                    0,
                    settings,
                    classifier.Types,
                    DateOnly.FromDateTime(TimeProvider.System.GetUtcNow().UtcDateTime)
                )
            : error.In(SourceOf(settings));
    }

    public static void PrintModels(ActiveConfig config)
    {
        Terminal.PrintTable(
            config
                .Models.Select(model =>
                    new[]
                    {
                        model.Id,
                        model.Provider.Name,
                        !model.Config.Enabled ? "disabled"
                        : model.Kind != ModelKind.Chat ? Wire.Name(model.Kind)
                        : model.Specialties.Count == 0 ? QueryTypes.General
                        : string.Join(", ", model.Specialties),
                    }
                )
                .Prepend(["MODEL", "PROVIDER", "FOR"]),
            leftAligned: 3
        );
        foreach (var provider in config.Providers.Values.Where(provider => provider.LacksKey))
        {
            Console.WriteLine($"Warning: {provider.KeySetting} is not set, so {provider.Name} cannot be called.");
        }

        if (!config.HasRealModel)
        {
            Console.WriteLine("Answers are simulated. For real ones set a provider's key, such as OPENAI_API_KEY, or pass --config.");
        }
    }

    private static async Task<RouterError?> TryProvidersAsync(ActiveConfig config, IConfiguration settings)
    {
        await using var services = new ServiceCollection().AddSingleton(settings).AddRouterCore().BuildServiceProvider();
        var client = services.GetRequiredService<ProviderClient>();
        var results = await Task.WhenAll(
            config.Providers.Values.Select(async provider =>
                (provider.Name, Failure: await client.ProbeAsync(provider, CancellationToken.None))
            )
        );
        Terminal.PrintTable(
            results
                .Select(result =>
                    new[] { result.Name, result.Failure is { } failure ? $"{Wire.Name(failure.Outcome)}: {failure.Message}" : "answers" }
                )
                .Prepend(["PROVIDER", "RESULT"]),
            leftAligned: 2
        );
        return results.Count(result => result.Failure is not null) is var failed and > 0
            ? RouterError.Invalid($"{failed} of {results.Length} providers failed.")
            : null;
    }

    private static string SourceOf(IConfiguration settings) => StartupConfig.FileOf(settings) ?? "The configuration from the environment";
}
