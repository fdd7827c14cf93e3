using System.CommandLine;
using FunctionsRouter.Cli.Catalog;
using FunctionsRouter.Cli.Serving;
using FunctionsRouter.Core;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.Queries;
using FunctionsRouter.Functions.Description;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace FunctionsRouter.Cli.Checking;

internal static class CheckCommand
{
    public static Command Create()
    {
        var config = LocalSettings.ConfigOption();
        var file = new Argument<string?>("file") { Description = "The same as --config.", Arity = ArgumentArity.ZeroOrOne };
        var live = new Option<bool>("--live") { Description = "Also try each provider, with a call that costs no tokens." };
        var (data, url) = (DataFolder.Option(), CatalogAccess.UrlOption());
        var command = new Command("check", "Validates the configuration.") { file, config, live, data, url };
        command.Validators.Add(parsed =>
        {
            if (parsed.GetValue(file) is { } named && (named.StartsWith('-') || parsed.GetValue(config) is not null))
            {
                parsed.AddError($"Unrecognized argument '{named}'.");
            }
        });
        return command.Does(parsed =>
            CheckAsync(
                parsed.GetValue(file) ?? parsed.GetValue(config),
                parsed.GetValue(live),
                new(parsed.GetValue(data)!),
                parsed.GetValue(url)
            )
        );
    }

    public static Command CreateSchema() =>
        new Command("schema", "Prints the JSON Schema of the configuration file, for editors.").Does(async _ =>
        {
            await Console.Out.WriteAsync(TypeSchemas.ConfigurationFile());
            return null;
        });

    public static Result<ActiveConfig> Validate(IConfiguration settings, ModelCatalog? catalog = null)
    {
        var classifier = new InstalledClassifier(settings);
        if (classifier.Fault is { } fault)
        {
            return fault;
        }

        if (
            !StartupConfig.Read(settings, classifier.Types).TryGet(out var startup, out var error)
            || (error = WebhookSecret.Check(startup.Config, settings).Error) is not null
        )
        {
            return error.In(SourceOf(settings));
        }

        var today = DateOnly.FromDateTime(TimeProvider.System.GetUtcNow().UtcDateTime);
        return new ActiveConfig(startup.Config, 0, settings, classifier.Types, today, catalog);
    }

    public static void PrintModels(ActiveConfig config)
    {
        var rows = config.Models.Select(model => new[] { model.Id, model.Provider.Name, PurposeOf(model) });
        Terminal.PrintTable(
            [
                ["MODEL", "PROVIDER", "FOR"],
                .. rows,
            ],
            leftAligned: 3
        );
        foreach (var provider in config.Providers.Values.Where(provider => provider.LacksKey))
        {
            Console.WriteLine($"Warning: {provider.Name} cannot be called. {provider.KeyProblem}");
        }

        foreach (var warning in CatalogWarnings.For(config).Concat(ShadowWarnings.For(config)))
        {
            Console.WriteLine(Terminal.Printable($"Warning: {warning}"));
        }

        if (!config.HasRealModel)
        {
            Console.WriteLine("Answers are simulated. For real ones set a provider's key, such as OPENAI_API_KEY, or pass --config.");
        }
    }

    private static async Task<RouterError?> CheckAsync(string? configFile, bool live, DataFolder folder, string? url)
    {
        if (!LocalSettings.Read(configFile).TryGet(out var settings, out var error))
        {
            return error;
        }

        if (!(await new CatalogAccess(settings, folder, url).ReadAsync()).TryGet(out var catalog, out var unread))
        {
            Console.WriteLine(
                Terminal.Printable($"Note: Imported prices could not be read, so this goes by the built-in catalog. {unread.Message}")
            );
        }

        if (!Validate(settings, catalog).TryGet(out var active, out error))
        {
            return error;
        }

        Console.WriteLine($"{SourceOf(settings)} is valid.");
        PrintModels(active);
        foreach (var (name, webhook) in active.Settings.Webhooks)
        {
            Console.WriteLine(
                WebhookSecret.Read(settings, webhook).Error is { } problem
                    ? $"Warning: The webhook {name} cannot be sent. {problem.Message}"
                    : $"The webhook {name} gets {string.Join(", ", webhook.Events ?? EventTypes.All)}."
            );
        }

        foreach (var model in active.Models.Where(model => model.Pricing is null))
        {
            Console.WriteLine(
                $"Note: {model.Id} has no known price, so keys with a budget cannot use it. Set its input_price and output_price."
            );
        }

        return live ? await TryProvidersAsync(active, settings) : null;
    }

    private static async Task<RouterError?> TryProvidersAsync(ActiveConfig config, IConfiguration settings)
    {
        await using var services = new ServiceCollection().AddSingleton(settings).AddRouterCore().BuildServiceProvider();
        var client = services.GetRequiredService<ProviderClient>();
        var providers = config.Providers.Values.ToList();
        var failures = await Task.WhenAll(providers.Select(provider => client.ProbeAsync(provider, CancellationToken.None)));
        var rows = providers.Zip(failures, (provider, failure) => new[] { provider.Name, Describe(failure) });
        Terminal.PrintTable(
            [
                ["PROVIDER", "RESULT"],
                .. rows,
            ],
            leftAligned: 2
        );
        var failed = failures.Count(failure => failure is not null);
        return failed > 0 ? RouterError.Invalid($"{failed} of {providers.Count} providers failed.") : null;
    }

    private static string PurposeOf(Model model) =>
        !model.Config.Enabled ? "disabled"
        : model.Kind != ModelKind.Chat ? RouterJson.Name(model.Kind)
        : model.Specialties.Count == 0 ? QueryTypes.General
        : string.Join(", ", model.Specialties);

    private static string Describe(ProviderFailure? failure) =>
        failure is null ? "answers" : $"{RouterJson.Name(failure.Outcome)}: {failure.Message}";

    private static string SourceOf(IConfiguration settings) => StartupConfig.FileOf(settings) ?? "The configuration from the environment";
}
