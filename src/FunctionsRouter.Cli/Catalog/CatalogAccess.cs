using System.CommandLine;
using FunctionsRouter.Cli.Serving;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Catalog.Import;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.State;
using FunctionsRouter.Functions;
using FunctionsRouter.Storage;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace FunctionsRouter.Cli.Catalog;

/// <summary>Reaches the catalog in force: through a running router, or else in its storage, without starting one.</summary>
internal sealed class CatalogAccess(ConfigurationManager settings, DataFolder folder, string? url)
{
    private const string Route = "/v1/admin/catalog";

    private readonly RouterClient? _router = (url ?? folder.RunningUrl()) is { } address
        ? new(address, settings[SettingNames.AdminKey], folder)
        : null;

    public static Option<string?> UrlOption() =>
        new("--url")
        {
            Description = "A running router, called with ROUTER_ADMIN_KEY. Default: the one serving --data, or else the storage itself.",
            Recursive = true,
        };

    public async Task<Result<ModelCatalog>> ReadAsync()
    {
        if (_router is not null)
        {
            return As<CatalogFile>(await _router.SendAsync(HttpMethod.Get, Route), "models")
                .Then<ModelCatalog>(file => new ModelCatalog(file));
        }

        var hasStorage = StorageAccount.IsConfigured(settings) || Directory.Exists(folder.Storage);
        return !hasStorage
            ? ModelCatalog.BuiltIn
            : await InStorageAsync<ModelCatalog>(async catalog =>
            {
                await catalog.SyncAsync();
                return catalog.Current;
            });
    }

    public async Task<Result<ImportReport>> ImportAsync(byte[] file, bool dryRun) =>
        _router is null
            ? await InStorageAsync(catalog => catalog.ImportAsync(file, dryRun))
            : As<ImportReport>(await _router.SendAsync(HttpMethod.Post, dryRun ? $"{Route}?dry_run=true" : Route, file), "changes");

    public async Task<RouterError?> ResetAsync() =>
        _router is null
            ? (
                await InStorageAsync<bool>(async catalog =>
                {
                    await catalog.ResetAsync();
                    return true;
                })
            ).Error
            : (await _router.SendAsync(HttpMethod.Delete, Route)).Error;

    private static Result<T> As<T>(Result<JsonElement> answer, string list) =>
        answer.Then<T>(json =>
            json.Get(list).IsArray()
                ? json.Deserialize<T>(RouterJson.Options)!
                : RouterError.Invalid("The answer is not a router's. Check --url.")
        );

    private async Task<Result<T>> InStorageAsync<T>(Func<LiveCatalog, Task<Result<T>>> work)
    {
        await using var storage = new LocalStorage();
        if (!StorageAccount.IsConfigured(settings) && await storage.StartAsync(settings, folder) is { } error)
        {
            return error;
        }

        await using var services = new ServiceCollection()
            .AddSingleton<IConfiguration>(settings)
            .AddRouter(settings)
            .BuildServiceProvider();
        try
        {
            var format = services.GetRequiredService<StorageFormat>();
            await format.SyncAsync();
            return format.Fault ?? await work(services.GetRequiredService<LiveCatalog>());
        }
        catch (Exception e) when (e is StorageUnavailableException or FormatException or InvalidOperationException or ArgumentException)
        {
            return RouterError.Invalid($"{e.Message} Check {SettingNames.Storage}, or pass --url.");
        }
    }
}
