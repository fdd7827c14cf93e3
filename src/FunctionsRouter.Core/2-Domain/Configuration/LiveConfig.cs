using FunctionsRouter.Core.Audit;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Queries;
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
    private readonly LiveCatalog _catalog;
    private readonly ChangeLog _changes;
    private readonly FirstLoad _firstLoad;
    private readonly TimeProvider _time;
    private readonly Lock _gate = new();
    private readonly StartupConfig? _startup;
    private StartupConfig? _toImport;
    private volatile ActiveConfig _current;

    public LiveConfig(
        IStateStore store,
        IConfiguration settings,
        KnownQueryTypes types,
        LiveCatalog catalog,
        ChangeLog changes,
        FirstLoad firstLoad,
        TimeProvider time,
        ILogger<LiveConfig> logger
    )
    {
        _store = store;
        _settings = settings;
        _catalog = catalog;
        _changes = changes;
        _firstLoad = firstLoad;
        _time = time;
        BuiltInTypes = types.Names;
        if (!StartupConfig.Read(settings, BuiltInTypes).TryGet(out _toImport, out var error))
        {
            StartupFault = error;
            LogStartupFault(logger, error.Message);
        }

        _startup = _toImport;
        UnresolvedSettings = SecretSettings.Unresolved(settings);
        foreach (var name in UnresolvedSettings)
        {
            LogUnresolved(logger, SecretSettings.WhyMissing(settings, name));
        }

        // Until storage answers, the instance serves what it was started with.
        _current = Resolve(_toImport?.Config ?? new(), 0);
        catalog.Changed += () => Adopt(null);
    }

    public ActiveConfig Current => _current;

    public IReadOnlyList<string> BuiltInTypes { get; }

    /// <summary>Why the file was not imported, if it was not.</summary>
    public RouterError? StartupFault { get; }

    public IReadOnlyList<string> UnresolvedSettings { get; }

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(1);

    private DateOnly Today => DateOnly.FromDateTime(_time.GetUtcNow().UtcDateTime);

    /// <summary>For a request: on a cold instance it waits for the first load, for a bounded time.</summary>
    public async ValueTask<ActiveConfig> LoadedOrLateAsync()
    {
        await _firstLoad.LoadedOrLate;
        return _current;
    }

    /// <summary>For an activity or a timer: it waits likewise, but then fails rather than use a configuration that may be outdated.</summary>
    public async ValueTask<ActiveConfig> LoadedAsync()
    {
        await _firstLoad.RequireAsync();
        return _current;
    }

    /// <summary>Null unless this instance's own file names the directory. What storage says is not enough to open one.</summary>
    public string? DirectoryOf(string name, DocumentSourceConfig source) =>
        _startup is { Folder: { } folder } && _startup.Config.DocumentSources?.GetValueOrDefault(name) == source
            ? Path.GetFullPath(source.Path!, folder)
            : null;

    public async Task SyncAsync()
    {
        var import = _toImport;
        await UpdateAsync("config.imported", stored => import is null ? stored : import.ApplyTo(stored, _time.GetUtcNow()));
        _toImport = null;
    }

    /// <summary>Stores a change for all instances, and has it in force here on return.</summary>
    public async Task<Result<ActiveConfig>> ChangeAsync(long? expectedVersion, Func<RouterConfig, Result<RouterConfig>> change)
    {
        RouterError? error = null;
        StoredConfig? Apply(StoredConfig? stored)
        {
            var version = stored?.Version ?? 0;
            if (expectedVersion is not null && expectedVersion != version)
            {
                var message = $"The configuration is now at version {version}. Export it again and repeat your change.";
                error = new(ErrorCode.VersionMismatch, message);
                return stored;
            }

            var changed = change(stored?.Config ?? new())
                .Then(config => ConfigValidator.Check(config, BuiltInTypes, []))
                .Then(config => WebhookSecret.Check(config, _settings, stored?.Config))
                .Then(config => ConfigValidator.CheckDirectoriesKept(stored?.Config, config));
            return changed.TryGet(out var next, out error)
                ? new(version + 1, next, ConfigOrigin.Admin, stored?.FileDigest, _time.GetUtcNow())
                : stored;
        }

        await UpdateAsync("config.changed", Apply);
        return error is null ? _current : error;
    }

    private async Task UpdateAsync(string action, Func<StoredConfig?, StoredConfig?> change)
    {
        StoredConfig? before = null;
        var after = await _store.UpdateAsync<StoredConfig>(Key, stored => change(before = stored));
        Adopt(after);
        if (after is not null && !ReferenceEquals(after, before))
        {
            var fields = Differences.Between(before?.Config ?? new(), after.Config);
            await _changes.RecordAsync(new(after.ChangedAt, action, fields) { Version = after.Version });
        }
    }

    private void Adopt(StoredConfig? stored)
    {
        lock (_gate)
        {
            if (stored?.Version > _current.Version)
            {
                _current = Resolve(stored.Config, stored.Version);
            }
            else if (_current.Catalog != _catalog.Current || _current.PricedOn != Today)
            {
                // A new day may bring a price that the catalog has announced.
                _current = Resolve(_current.Settings, _current.Version);
            }
        }
    }

    private ActiveConfig Resolve(RouterConfig config, long version) =>
        new(config, version, _settings, BuiltInTypes, Today, _catalog.Current);

    [LoggerMessage(20, LogLevel.Error, "The configuration was not imported: {Faults}")]
    private static partial void LogStartupFault(ILogger logger, string faults);

    [LoggerMessage(21, LogLevel.Error, "{Problem}")]
    private static partial void LogUnresolved(ILogger logger, string problem);
}
