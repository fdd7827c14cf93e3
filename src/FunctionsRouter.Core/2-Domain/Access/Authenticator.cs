using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using FunctionsRouter.Core.Configuration;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Core.Access;

/// <summary>Turns the admin key, a caller key, a token or an issuer's token into a <see cref="Caller"/>. Tokens are signed, not stored.</summary>
internal sealed class Authenticator(KeyStore keys, LiveConfig config, SignIn signIn, IConfiguration settings, TimeProvider time)
{
    private const string TokenPrefix = "frt_";
    private static readonly RouterError Wrong = new(
        ErrorCode.InvalidApiKey,
        "The key is not valid. It may be mistyped, revoked or replaced."
    );
    private static readonly RouterError Expired = new(ErrorCode.InvalidApiKey, "The key has expired. The admin can extend it.");
    private static readonly RouterError Replaced = new(
        ErrorCode.InvalidApiKey,
        "The key has been rotated, and its grace period is over. Use the new key, or a token that it has minted."
    );

    private readonly string? _adminHash = SecretSettings.Read(settings, SettingNames.AdminKey) is { } key ? CallerKey.HashOf(key) : null;

    public async ValueTask<Result<Caller>> AuthenticateAsync(string? presented)
    {
        if (_adminHash is null)
        {
            return new RouterError(
                ErrorCode.NotConfigured,
                $"The router has no admin key, so it refuses every keyed route. {SecretSettings.WhyMissing(settings, SettingNames.AdminKey)}"
            );
        }

        if (string.IsNullOrEmpty(presented))
        {
            return new RouterError(ErrorCode.InvalidApiKey, "The key is missing. Send it as 'Authorization: Bearer KEY'.");
        }

        var hash = CallerKey.HashOf(presented);
        if (Equal(hash, _adminHash))
        {
            return Caller.Admin;
        }

        if (presented.StartsWith(TokenPrefix, StringComparison.Ordinal))
        {
            return await ReadTokenAsync(presented[TokenPrefix.Length..]);
        }

        return KeyText.IdOf(presented) is { } id ? await ProveAsync(id, known => Equal(hash, known))
            : config.Current.Settings.Identity is { Count: > 0 } issuers && IssuedToken.Read(presented) is { } issued
                ? await signIn.AuthenticateAsync(issued, issuers)
            : Wrong;
    }

    /// <summary>The key behind a run, as it stands now. Null once it is revoked or has expired.</summary>
    public async ValueTask<Caller?> FindAsync(string keyId) =>
        keyId == Caller.Admin.KeyId ? Caller.Admin
        : await keys.FindAsync(keyId) is { } key && key.StatusAt(time.GetUtcNow()) == KeyStatus.Active ? key.ToCaller()
        : null;

    public Result<(string Token, DateTimeOffset ExpiresAt)> Mint(Caller caller, TokenSpec spec)
    {
        if (caller.IsToken)
        {
            return new RouterError(ErrorCode.Forbidden, "A token cannot mint tokens. Use the key, on your server.");
        }

        if (spec.User is not null && !EndUser.IsValid(spec.User))
        {
            return EndUser.Invalid("user");
        }

        if (spec.Models is { Count: 0 })
        {
            return RouterError.Invalid(
                "'models' is empty, so the token could use nothing. Leave it out to keep the key's models.",
                "models"
            );
        }

        var active = config.Current;
        foreach (var id in spec.Models ?? [])
        {
            if (active.ModelsCalled(id) is [])
            {
                return active.UnknownModel(id);
            }

            if (!active.ModelsCalled(id).Any(caller.MayUse))
            {
                return new RouterError(ErrorCode.ModelNotAllowed, $"A token cannot use '{id}', because its key cannot.")
                {
                    Param = "models",
                };
            }
        }

        DateTimeOffset?[] ends =
        [
            time.GetUtcNow().AddSeconds(spec.TtlSeconds),
            caller.Secret?.Until,
            keys.Known(caller.KeyId)?.Spec.ExpiresAt,
        ];
        var models = spec.Models is null ? null : caller.Within(spec.Models, active).Models;
        var claims = new Claims(caller.KeyId, ends.Min()!.Value, models, spec.User);
        var payload = Base64Url.EncodeToString(JsonSerializer.SerializeToUtf8Bytes(claims, RouterJson.Options));
        return ($"{TokenPrefix}{payload}.{Sign(payload, caller.Secret?.Hash ?? "")}", claims.Expires);
    }

    private async ValueTask<Result<Caller>> ReadTokenAsync(string token)
    {
        if (token.Split('.') is not [var payload, var signature] || !Base64Url.IsValid(payload))
        {
            return Wrong;
        }

        // Until the signature is checked, nothing is read but the id of the key to check it with.
        var isJson = JsonText.Parse(Base64Url.DecodeFromChars(payload)).TryGet(out var json, out _);
        if (!isJson || json.Get("key").Text() is not { Length: <= KeyText.IdLength } keyId)
        {
            return Wrong;
        }

        if (!(await ProveAsync(keyId, hash => Equal(signature, Sign(payload, hash)))).TryGet(out var signer, out var error))
        {
            return error;
        }

        var claims = json.Deserialize<Claims>(RouterJson.Options)!;
        if (time.GetUtcNow() >= claims.Expires)
        {
            return new RouterError(ErrorCode.InvalidApiKey, "The token has expired. Mint a new one at /v1/tokens.");
        }

        return signer.Within(claims.Models, config.Current) with
        {
            IsToken = true,
            User = claims.User is { } user ? new(user, IsProven: true) : null,
        };
    }

    /// <summary>Only one who has a secret of the key, or a token signed with one, is told why it no longer works.</summary>
    private async ValueTask<Result<Caller>> ProveAsync(string keyId, Func<string, bool> matchesHash)
    {
        if (keyId == Caller.Admin.KeyId)
        {
            return matchesHash("") ? Caller.Admin : Wrong;
        }

        var key = keys.Known(keyId);
        if (key?.FindSecret(matchesHash) is not { } secret)
        {
            key = await (key is null ? keys.FindAsync(keyId) : keys.LookAgainAsync(keyId));
            secret = key?.FindSecret(matchesHash);
        }

        var now = time.GetUtcNow();
        return key is not { RevokedAt: null } || secret is null ? Wrong
            : secret.Until <= now ? Replaced
            : key.StatusAt(now) == KeyStatus.Expired ? Expired
            : key.ToCaller() with { Secret = secret };
    }

    // The admin key is part of the secret, so that reading storage is not enough to forge a token.
    private string Sign(string payload, string keyHash) =>
        Base64Url.EncodeToString(HMACSHA256.HashData(Encoding.ASCII.GetBytes(_adminHash + keyHash), Encoding.ASCII.GetBytes(payload)));

    private static bool Equal(string a, string b) =>
        CryptographicOperations.FixedTimeEquals(MemoryMarshal.AsBytes(a.AsSpan()), MemoryMarshal.AsBytes(b.AsSpan()));

    private sealed record Claims(string Key, DateTimeOffset Expires, IReadOnlyList<string>? Models, string? User = null);
}
