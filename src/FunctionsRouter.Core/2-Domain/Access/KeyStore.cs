using System.Security.Cryptography;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Access;

/// <summary>All caller keys, held in memory. One small row says whether they have changed.</summary>
internal sealed class KeyStore(IStateStore store, StorageHealth storage, TimeProvider time) : ISyncedState
{
    public const string Prefix = "frk_";
    public const int IdLength = 12;
    public const int KeyLength = 4 + IdLength + 1 + SecretLength;
    private const int SecretLength = 40;
    private const string Partition = "key";

    private static readonly StateKey ChangeMark = new(StateTable.Keys, "changed");
    private static readonly TimeSpan BetweenLookups = TimeSpan.FromMilliseconds(250);

    private readonly Lock _gate = new();
    private volatile Snapshot _snapshot = new([], null, default);
    private Task _lookupUnderWay = Task.CompletedTask;
    private Task? _nextLookup;

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(1);

    public IEnumerable<CallerKey> All => _snapshot.Keys.Values;

    /// <summary>Null if the text does not have the form of a key: the prefix, the id, an underscore and the secret.</summary>
    public static string? IdOf(string key) =>
        key.Length == KeyLength && key.StartsWith(Prefix, StringComparison.Ordinal) ? key.Substring(Prefix.Length, IdLength) : null;

    public async ValueTask<CallerKey?> FindAsync(string id)
    {
        if (!_snapshot.Keys.ContainsKey(id))
        {
            if (storage.IsDown)
            {
                throw new StorageUnavailableException("Keys cannot be looked up.");
            }

            await LookAgainAsync();
        }

        return _snapshot.Keys.GetValueOrDefault(id);
    }

    public bool IsRevoked(string id) => _snapshot.Keys.GetValueOrDefault(id)?.RevokedAt is not null;

    /// <summary>The key's text is returned here and never again.</summary>
    public async Task<Result<(CallerKey Stored, string Key)>> CreateAsync(KeySpec spec, ActiveConfig config)
    {
        if (Check(spec, config) is { } error)
        {
            return error;
        }

        var id = RandomNumberGenerator.GetHexString(IdLength, lowercase: true);
        var key = $"{Prefix}{id}_{RandomNumberGenerator.GetHexString(SecretLength, lowercase: true)}";
        var models = spec.Models?.Distinct(StringComparer.OrdinalIgnoreCase).ToList();
        var stored = new CallerKey(id, CallerKey.HashOf(key), spec with { Models = models }, time.GetUtcNow());
        await SaveAsync(stored);
        return (stored, key);
    }

    public async Task<Result<CallerKey>> RevokeAsync(string id)
    {
        if (await FindAsync(id) is not { } key)
        {
            return RouterError.NotFound($"There is no key '{Spelling.Shorten(id, IdLength)}'.");
        }

        key = key with { RevokedAt = key.RevokedAt ?? time.GetUtcNow() };
        await SaveAsync(key);
        return key;
    }

    public async Task SyncAsync()
    {
        // Not the wall clock, which can be set back: a new key would then be unknown until it had caught up.
        var started = time.GetTimestamp();

        var mark = (await store.ReadAsync<string>(ChangeMark))?.Version;

        // The occasional full read covers an instance that died between its two writes.
        if (mark != _snapshot.Mark || _snapshot.ReadAt == 0 || time.GetElapsedTime(_snapshot.ReadAt, started) > TimeSpan.FromMinutes(1))
        {
            var keys = await store.ListAsync<CallerKey>(StateTable.Keys, Partition).ToDictionaryAsync(row => row.Row, row => row.Value);
            lock (_gate)
            {
                if (started >= _snapshot.ReadAt)
                {
                    _snapshot = new(keys, mark, started);
                }
            }
        }
    }

    private static RouterError? Check(KeySpec spec, ActiveConfig config)
    {
        if (spec.Name.Length is 0 or > 100 || spec.Name.Any(char.IsControl))
        {
            return RouterError.Invalid("'name' must be one line of 1 to 100 characters.", "name");
        }

        if (spec.Models?.FirstOrDefault(id => config.ModelsCalled(id) is []) is { } unknown)
        {
            var suggestion = Spelling.Suggest(unknown, config.Models.Select(model => model.Id));
            return RouterError.Invalid($"'{Spelling.Shorten(unknown)}' is not the id of a model. {suggestion}", "models");
        }

        if (spec.Tools?.FirstOrDefault(name => !config.Settings.Tools.ContainsKey(name)) is { } tool)
        {
            var suggestion = Spelling.Suggest(tool, config.Settings.Tools.Keys);
            return RouterError.Invalid($"'{Spelling.Shorten(tool)}' is not a configured tool. {suggestion}", "tools");
        }

        if (RouterJson.Serialize(spec).Length > 20_000)
        {
            return RouterError.Invalid("The key's lists are over 20,000 characters in all. Shorten them.");
        }

        return spec.Models is { Count: 0 }
            ? RouterError.Invalid("'models' is empty, so the key could use nothing. Leave it out to allow every model.", "models")
            : null;
    }

    private async Task SaveAsync(CallerKey key)
    {
        await store.WriteAsync(new(StateTable.Keys, Partition, key.Id), key);
        await store.WriteAsync(ChangeMark, key.Id);
        await SyncAsync();
    }

    // A new key must work at once, so an unknown one waits for a read that starts after it arrived.
    // All who wait share that read, and reads are spaced: a flood of wrong keys costs four a second.
    private Task LookAgainAsync()
    {
        lock (_gate)
        {
            return _nextLookup ??= Task.Run(async () =>
            {
                await _lookupUnderWay;
                lock (_gate)
                {
                    _lookupUnderWay = Task.Delay(BetweenLookups, time);
                    _nextLookup = null;
                }

                await SyncAsync();
            });
        }
    }

    private sealed record Snapshot(Dictionary<string, CallerKey> Keys, string? Mark, long ReadAt);
}
