using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.State;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Core.Access;

/// <summary>Turns the admin key, a caller key or a token into a <see cref="Caller"/>. Tokens are signed, not stored.</summary>
internal sealed class Authenticator(KeyRing keys, IConfiguration settings, TimeProvider time)
{
    private const string TokenPrefix = "frt_";
    private static readonly RouterError Wrong = new(ErrorCode.InvalidApiKey, "The key is not valid. It may be mistyped or revoked.");

    private readonly string? _adminHash =
        settings[SettingNames.AdminKey]?.Trim() is { Length: > 0 } key && !IsUnresolvedReference(key) ? Digest.Of(key, 64) : null;

    public async ValueTask<Result<Caller>> AuthenticateAsync(string? presented)
    {
        if (_adminHash is null)
        {
            return new RouterError(
                ErrorCode.NotConfigured,
                $"The router has no admin key, so it refuses every keyed route. Set {SettingNames.AdminKey} and restart it."
            );
        }

        if (string.IsNullOrEmpty(presented))
        {
            return new RouterError(ErrorCode.InvalidApiKey, "The key is missing. Send it as 'Authorization: Bearer KEY'.");
        }

        var hash = Digest.Of(presented, 64);
        if (Equal(hash, _adminHash))
        {
            return Caller.Admin;
        }

        if (presented.StartsWith(TokenPrefix, StringComparison.Ordinal))
        {
            return await ReadTokenAsync(presented[TokenPrefix.Length..]);
        }

        var key =
            presented.Length == KeyRing.KeyLength && presented.StartsWith(KeyRing.Prefix, StringComparison.Ordinal)
                ? await keys.FindAsync(presented.Substring(KeyRing.Prefix.Length, KeyRing.IdLength))
                : null;
        return key is { RevokedAt: null } && Equal(hash, key.Hash) ? key.ToCaller() : Wrong;
    }

    /// <summary>The key behind a run, as it stands now. Null once it is revoked.</summary>
    public async ValueTask<Caller?> FindAsync(string keyId) => (await FindSignerAsync(keyId))?.Caller;

    public async Task<Result<(string Token, DateTimeOffset ExpiresAt)>> MintAsync(Caller caller, TokenSpec spec, ActiveConfig config)
    {
        if (caller.IsToken)
        {
            return new RouterError(ErrorCode.Forbidden, "A token cannot mint tokens. Use the key, on your server.");
        }

        foreach (var id in spec.Models ?? [])
        {
            if (config.FindModel(id) is var model && (model is null || !caller.MayUse(model)))
            {
                return model is null
                    ? config.UnknownModel(id)
                    : new(ErrorCode.ModelNotAllowed, $"A token cannot use '{model.Id}', because its key cannot.") { Param = "models" };
            }
        }

        var claims = new Claims(
            caller.KeyId,
            time.GetUtcNow().AddSeconds(spec.TtlSeconds),
            spec.Models?.Distinct(StringComparer.OrdinalIgnoreCase).ToList()
        );
        var payload = Base64Url.EncodeToString(JsonSerializer.SerializeToUtf8Bytes(claims, Wire.Options));
        return await FindSignerAsync(caller.KeyId) is { } signer
            ? ($"{TokenPrefix}{payload}.{Sign(payload, signer.Hash)}", claims.Expires)
            : Wrong;
    }

    private async ValueTask<Result<Caller>> ReadTokenAsync(string token)
    {
        if (
            token.Split('.') is not [var payload, var signature]
            || !Base64Url.IsValid(payload)
            || !JsonText.Parse(Base64Url.DecodeFromChars(payload)).TryGet(out var json, out _)
            || json.Get("key").Text() is not { Length: <= KeyRing.IdLength } keyId
            || await FindSignerAsync(keyId) is not { } signer
            || !Equal(signature, Sign(payload, signer.Hash))
        )
        {
            return Wrong;
        }

        var claims = json.Deserialize<Claims>(Wire.Options)!;
        return time.GetUtcNow() < claims.Expires
            ? signer.Caller with
            {
                IsToken = true,
                Models = claims.Models ?? signer.Caller.Models,
            }
            : new RouterError(ErrorCode.InvalidApiKey, "The token has expired. Mint a new one at /v1/tokens.");
    }

    private async ValueTask<(Caller Caller, string Hash)?> FindSignerAsync(string keyId) =>
        keyId == Caller.Admin.KeyId ? (Caller.Admin, "")
        : await keys.FindAsync(keyId) is { RevokedAt: null } key ? (key.ToCaller(), key.Hash)
        : null;

    // The admin key is part of the secret, so that reading storage is not enough to forge a token.
    private string Sign(string payload, string keyHash) =>
        Base64Url.EncodeToString(HMACSHA256.HashData(Encoding.ASCII.GetBytes(_adminHash + keyHash), Encoding.ASCII.GetBytes(payload)));

    private static bool Equal(string a, string b) =>
        CryptographicOperations.FixedTimeEquals(MemoryMarshal.AsBytes(a.AsSpan()), MemoryMarshal.AsBytes(b.AsSpan()));

    // When Azure cannot reach the vault it hands over the reference itself, which anyone could guess.
    private static bool IsUnresolvedReference(string key) => key.StartsWith("@Microsoft.KeyVault(", StringComparison.OrdinalIgnoreCase);

    private sealed record Claims(string Key, DateTimeOffset Expires, IReadOnlyList<string>? Models);
}
