using FunctionsRouter.Core.Audit;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Access;

/// <summary>What the admin does to keys. Each change applies to the key as it is stored at that moment, and is recorded.</summary>
internal sealed class KeyEditor(KeyStore keys, ChangeLog log, TimeProvider time) : IDisposable
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);

    // Edits take turns, so that only instances compete for a row.
    private readonly SemaphoreSlim _turn = new(1);

    public static RouterError NotFound(string id) => RouterError.NotFound($"There is no key '{Spelling.Shorten(id, KeyText.IdLength)}'.");

    /// <summary>The key's text is returned here and never again.</summary>
    public async Task<Result<(CallerKey Stored, string Key)>> CreateAsync(KeySpec asked, ActiveConfig config)
    {
        if (!KeyRules.Check(asked, config).TryGet(out var spec, out var error))
        {
            return error;
        }

        if (spec.ExpiresAt <= time.GetUtcNow())
        {
            return RouterError.Invalid("'expires_at' has passed, so the key would never work.", "expires_at");
        }

        var id = KeyText.NewId();
        var text = KeyText.New(id);
        var key = new CallerKey(id, CallerKey.HashOf(text), spec, time.GetUtcNow());
        await keys.UpdateAsync(id, _ => key, (before, after) => RecordAsync("key.created", before, after));
        return (key, text);
    }

    public Task<Result<CallerKey>> EditAsync(string id, JsonElement patch, ActiveConfig config) =>
        ChangeInTurnAsync(
            id,
            "key.edited",
            key =>
                KeyRules
                    .Patch(key.Spec, patch, config)
                    .Then<CallerKey>(spec => Differences.Between(key.Spec, spec) is [] ? key : key with { Spec = spec })
        );

    public async Task<Result<(CallerKey Stored, string Key)>> RotateAsync(string id, RotationSpec spec)
    {
        var text = KeyText.New(id);
        var rotated = await ChangeInTurnAsync(
            id,
            "key.rotated",
            key =>
            {
                var now = time.GetUtcNow();
                return key.Rotated(CallerKey.HashOf(text), now, now.AddSeconds(spec.GraceSeconds));
            }
        );
        return rotated.Then<(CallerKey, string)>(key => (key, text));
    }

    public Task<Result<CallerKey>> RevokeAsync(string id) =>
        ChangeAsync(id, "key.revoked", key => key.RevokedAt is null ? key with { RevokedAt = time.GetUtcNow() } : key);

    public void Dispose() => _turn.Dispose();

    private async Task<Result<CallerKey>> ChangeInTurnAsync(string id, string action, Func<CallerKey, Result<CallerKey>> change)
    {
        if (!await _turn.WaitAsync(LongestWait))
        {
            return StorageUnavailableException.Error;
        }

        try
        {
            var revoked = new RouterError(ErrorCode.Conflict, "The key has been revoked, which is final. Create another.");
            return await ChangeAsync(id, action, key => key.RevokedAt is null ? change(key) : revoked);
        }
        finally
        {
            _turn.Release();
        }
    }

    private async Task<Result<CallerKey>> ChangeAsync(string id, string action, Func<CallerKey, Result<CallerKey>> change)
    {
        Result<CallerKey> result = default;
        await keys.UpdateAsync(
            id,
            stored => (result = stored is null ? NotFound(id) : change(stored)).TryGet(out var next, out _) ? next : stored,
            (before, after) => RecordAsync(action, before, after)
        );
        return result;
    }

    private Task RecordAsync(string action, CallerKey? before, CallerKey after)
    {
        static object Dates(CallerKey? key) =>
            new
            {
                key?.RevokedAt,
                key?.RotatedAt,
                GraceEndsAt = key?.OldSecrets?[0].Until,
            };

        List<FieldChange> fields = [.. Differences.Between(before?.Spec, after.Spec), .. Differences.Between(Dates(before), Dates(after))];
        return log.RecordAsync(new(time.GetUtcNow(), action, fields) { Key = after.Id, KeyName = after.Spec.Name });
    }
}
