using System.Net.Sockets;
using FunctionsRouter.Cli.Checking;
using FunctionsRouter.Cli.Hosting;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Cli.Serving;

/// <summary>A running router with all that it needs on one machine: an admin key, and Azurite unless it was given storage.</summary>
internal sealed class LocalRouter : IAsyncDisposable
{
    private const string Account = "frouter";

    private FileStream? _lock;
    private Azurite? _azurite;
    private WebApplication? _app;

    public WebApplication App => _app!;

    public string Url =>
        App.Urls.First().Replace("0.0.0.0", "127.0.0.1", StringComparison.Ordinal).Replace("[::]", "127.0.0.1", StringComparison.Ordinal);

    /// <summary>The admin key, unless the settings had one.</summary>
    public string? MadeKey { get; private set; }

    public static async Task<Result<LocalRouter>> StartAsync(ConfigurationManager settings, string urls, DataFolder folder)
    {
        var router = new LocalRouter();
        var error = CheckCommand.Validate(settings).Error;
        error ??= await router.StartStorageAsync(settings, folder);
        error ??= await router.ListenAsync(settings, urls, folder);
        if (error is null)
        {
            return router;
        }

        await router.DisposeAsync();
        return error;
    }

    public async ValueTask DisposeAsync()
    {
        if (_app is not null)
        {
            if (_app.Lifetime is { ApplicationStarted.IsCancellationRequested: true, ApplicationStopped.IsCancellationRequested: false })
            {
                await _app.StopAsync();
            }

            await _app.DisposeAsync();
        }

        if (_azurite is not null)
        {
            await _azurite.DisposeAsync();
        }

        _lock?.Dispose();
    }

    private async Task<RouterError?> StartStorageAsync(ConfigurationManager settings, DataFolder folder)
    {
        _lock = folder.TryLock();
        if (StorageAccount.IsConfigured(settings))
        {
            return null;
        }

        if (_lock is null)
        {
            return RouterError.Invalid(
                $"Another router is using this data folder. Stop it, or pass another --data. To share state, give both the same {SettingNames.Storage}."
            );
        }

        if ((await Azurite.StartAsync(folder.Storage, [Account], folder.StorageKey())).TryGet(out _azurite, out var error))
        {
            settings[SettingNames.Storage] = _azurite.ConnectionString(Account);
        }

        return error;
    }

    private async Task<RouterError?> ListenAsync(ConfigurationManager settings, string urls, DataFolder folder)
    {
        if (string.IsNullOrWhiteSpace(settings[SettingNames.AdminKey]))
        {
            MadeKey = folder.AdminKey();
            settings[SettingNames.AdminKey] = MadeKey;
        }

        try
        {
            _app = FunctionHost.Build(settings, urls);
            await _app.StartAsync();
        }
        catch (Exception e) when (e is IOException or FormatException or InvalidOperationException or ArgumentException or SocketException)
        {
            return RouterError.Invalid($"The router cannot start on {urls}: {e.Message} Check --urls and {SettingNames.Storage}.");
        }

        if (_lock is not null)
        {
            folder.Announce(Url);
        }

        return null;
    }
}
