using System.Net.Sockets;
using FunctionsRouter.Cli.Checking;
using FunctionsRouter.Cli.Hosting;
using FunctionsRouter.Core.Configuration;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Cli.Serving;

/// <summary>A running router with all that it needs on one machine: an admin key, and Azurite unless it was given storage.</summary>
internal sealed class LocalRouter : IAsyncDisposable
{
    private readonly LocalStorage _storage = new();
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
        error ??= await router._storage.StartAsync(settings, folder);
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

        await _storage.DisposeAsync();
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

        if (_storage.HoldsFolder)
        {
            folder.Announce(Url);
        }

        return null;
    }
}
