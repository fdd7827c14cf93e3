using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.State;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;

namespace FunctionsRouter.Core.Configuration;

/// <summary>The configuration in force. Storage holds the truth; each instance follows it.</summary>
internal sealed partial class LiveConfig : ISyncedState
{
    private static readonly StateKey Key = new(StateTable.Settings, "config");

    private readonly IStateStore _store;
    private readonly IConfiguration _settings;
    private readonly TimeProvider _time;
    private readonly Lock _gate = new();
    private StartupConfig? _toImport;
    private volatile ActiveConfig _current;

    public LiveConfig(IStateStore store, IConfiguration settings, InstalledModel classifier, TimeProvider time, ILogger<LiveConfig> logger)
    {
        (_store, _settings, _time, BuiltInTypes) = (store, settings, time, classifier.Types);
        if (!StartupConfig.Read(settings, BuiltInTypes).TryGet(out _toImport, out var error))
        {
            StartupFault = error;
            LogStartupFault(logger, error.Message);
        }

        // Until storage answers, the instance serves what it was started with.
        _current = new(_toImport?.Config ?? new(), 0, settings, BuiltInTypes, Today);
    }

    public ActiveConfig Current => _current;

    public IReadOnlyList<string> BuiltInTypes { get; }

    /// <summary>Why the file was not imported, if it was not.</summary>
    public RouterError? StartupFault { get; }

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(1);

    private DateOnly Today => DateOnly.FromDateTime(_time.GetUtcNow().UtcDateTime);

    public async Task SyncAsync()
    {
        var import = _toImport;
        Adopt(await _store.UpdateAsync<StoredConfig>(Key, stored => import is null ? stored : import.ApplyTo(stored, _time.GetUtcNow())));
        _toImport = null;
    }

    /// <summary>Stores a change for all instances, and has it in force here on return.</summary>
    public async Task<Result<ActiveConfig>> ChangeAsync(long? expectedVersion, Func<RouterConfig, Result<RouterConfig>> change)
    {
        RouterError? error = null;
        var result = await _store.UpdateAsync<StoredConfig>(
            Key,
            stored =>
            {
                var version = stored?.Version ?? 0;
                var changed =
                    expectedVersion is null || expectedVersion == version
                        ? change(stored?.Config ?? new()).Then(config => ConfigValidator.Check(config, BuiltInTypes, []))
                        : new RouterError(
                            ErrorCode.VersionMismatch,
                            $"The configuration is now at version {version}. Export it again and repeat your change."
                        );
                return changed.TryGet(out var next, out error)
                    ? new(version + 1, next, ConfigOrigin.Admin, stored?.FileDigest, _time.GetUtcNow())
                    : stored;
            }
        );
        Adopt(result);
        return error is null ? _current : error;
    }

    private void Adopt(StoredConfig? stored)
    {
        lock (_gate)
        {
            // A new day may bring a price that the catalog has announced.
            if (
                stored is not null
                && (stored.Version > _current.Version || stored.Version == _current.Version && _current.PricedOn != Today)
            )
            {
                _current = new(stored.Config, stored.Version, _settings, BuiltInTypes, Today);
            }
        }
    }

    [LoggerMessage(20, LogLevel.Error, "The configuration was not imported: {Faults}")]
    private static partial void LogStartupFault(ILogger logger, string faults);
}
