using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using FunctionsRouter.Core.Configuration;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Core.Access;

/// <summary>Turns the admin key, a caller key or a token into a <see cref="Caller"/>. Tokens are signed, not stored.</summary>
internal sealed class Authenticator(KeyStore keys, IConfiguration settings, TimeProvider time)
{
    private const string TokenPrefix = "frt_";
    private static readonly RouterError Wrong = new(ErrorCode.InvalidApiKey, "The key is not valid. It may be mistyped or revoked.");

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

        if (KeyStore.IdOf(presented) is not { } id)
        {
            return Wrong;
        }

        var key = await keys.FindAsync(id);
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

        foreach (var id in spec.Models ?? [])
        {
            if (config.ModelsCalled(id) is [])
            {
                return config.UnknownModel(id);
            }

            if (!config.ModelsCalled(id).Any(caller.MayUse))
            {
                return new RouterError(ErrorCode.ModelNotAllowed, $"A token cannot use '{id}', because its key cannot.")
                {
                    Param = "models",
                };
            }
        }

        // Of a pool, the token gets the members that its key has, and later ones only if the key has the pool.
        IEnumerable<string> Granted(string name) =>
            caller.Models?.Contains(name, StringComparer.OrdinalIgnoreCase) == false
                ? config.ModelsCalled(name).Where(caller.MayUse).Select(model => model.Id)
                : [name];

        var models = spec.Models?.SelectMany(Granted).Distinct(StringComparer.OrdinalIgnoreCase).ToList();
        var claims = new Claims(caller.KeyId, time.GetUtcNow().AddSeconds(spec.TtlSeconds), models, spec.User);
        if (await FindSignerAsync(caller.KeyId) is not { } signer)
        {
            return Wrong;
        }

        var payload = Base64Url.EncodeToString(JsonSerializer.SerializeToUtf8Bytes(claims, RouterJson.Options));
        return ($"{TokenPrefix}{payload}.{Sign(payload, signer.Hash)}", claims.Expires);
    }

    private async ValueTask<Result<Caller>> ReadTokenAsync(string token)
    {
        if (token.Split('.') is not [var payload, var signature] || !Base64Url.IsValid(payload))
        {
            return Wrong;
        }

        // Until the signature is checked, nothing is read but the id of the key to check it with.
        var isJson = JsonText.Parse(Base64Url.DecodeFromChars(payload)).TryGet(out var json, out _);
        if (!isJson || json.Get("key").Text() is not { Length: <= KeyStore.IdLength } keyId)
        {
            return Wrong;
        }

        if (await FindSignerAsync(keyId) is not { } signer || !Equal(signature, Sign(payload, signer.Hash)))
        {
            return Wrong;
        }

        var claims = json.Deserialize<Claims>(RouterJson.Options)!;
        if (time.GetUtcNow() >= claims.Expires)
        {
            return new RouterError(ErrorCode.InvalidApiKey, "The token has expired. Mint a new one at /v1/tokens.");
        }

        return signer.Caller with
        {
            IsToken = true,
            Models = claims.Models ?? signer.Caller.Models,
            User = claims.User is { } user ? new(user, IsProven: true) : null,
        };
    }

    private async ValueTask<(Caller Caller, string Hash)?> FindSignerAsync(string keyId)
    {
        if (keyId == Caller.Admin.KeyId)
        {
            return (Caller.Admin, "");
        }

        var key = await keys.FindAsync(keyId);
        return key is { RevokedAt: null } ? (key.ToCaller(), key.Hash) : null;
    }

    // The admin key is part of the secret, so that reading storage is not enough to forge a token.
    private string Sign(string payload, string keyHash) =>
        Base64Url.EncodeToString(HMACSHA256.HashData(Encoding.ASCII.GetBytes(_adminHash + keyHash), Encoding.ASCII.GetBytes(payload)));

    private static bool Equal(string a, string b) =>
        CryptographicOperations.FixedTimeEquals(MemoryMarshal.AsBytes(a.AsSpan()), MemoryMarshal.AsBytes(b.AsSpan()));

    private sealed record Claims(string Key, DateTimeOffset Expires, IReadOnlyList<string>? Models, string? User = null);
}
