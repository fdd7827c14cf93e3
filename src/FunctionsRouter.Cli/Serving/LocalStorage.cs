using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Storage;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Cli.Serving;

/// <summary>Holds the data folder, and runs Azurite on it unless the settings name other storage.</summary>
internal sealed class LocalStorage : IAsyncDisposable
{
    private const string Account = "frouter";

    private FileStream? _lock;
    private Azurite? _azurite;

    public bool HoldsFolder => _lock is not null;

    /// <summary>On success the settings name the storage.</summary>
    public async Task<RouterError?> StartAsync(ConfigurationManager settings, DataFolder folder)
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

    public async ValueTask DisposeAsync()
    {
        if (_azurite is not null)
        {
            await _azurite.DisposeAsync();
        }

        _lock?.Dispose();
    }
}
