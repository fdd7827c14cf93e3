using System.Security.Cryptography;
using FunctionsRouter.Core.Configuration;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace FunctionsRouter.Core.Access;

/// <summary>Checks tokens against an issuer's keys. Only this class uses Microsoft.IdentityModel, which is thus loaded at the first sign-in.</summary>
internal sealed class IssuerKeySet
{
    public static readonly RouterError BadSignature = new(ErrorCode.InvalidApiKey, "The token's signature fits none of its issuer's keys.");

    // No HMAC: its secret would be the public key.
    public static readonly string[] Algorithms = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512"];

    /// <summary>A token is used the moment that it is made, so the issuer's clock may be ahead by this much.</summary>
    private static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(1);

    private readonly JsonWebTokenHandler _handler = new();
    private readonly IList<SecurityKey> _keys;

    private IssuerKeySet(IssuerDocuments documents, IList<SecurityKey> keys) => (Documents, _keys) = (documents, keys);

    public IssuerDocuments Documents { get; }

    /// <summary>Null if it holds no key that can check a signature.</summary>
    public static IssuerKeySet? Read(IssuerDocuments documents)
    {
        try
        {
            return new JsonWebKeySet(documents.KeySet.GetRawText()).GetSigningKeys() is [_, ..] keys ? new(documents, keys) : null;
        }
        catch (Exception e) when (e is ArgumentException or InvalidOperationException or CryptographicException or JsonException)
        {
            return null;
        }
    }

    /// <summary>Null if the token holds.</summary>
    public async Task<RouterError?> CheckAsync(IssuedToken token, IdentityConfig entry, DateTimeOffset now)
    {
        var rules = new TokenValidationParameters
        {
            ValidIssuers = [entry.Issuer, Documents.Issuer],
            ValidAudience = entry.Audience,
            ValidAlgorithms = Algorithms,
            IssuerSigningKeys = _keys,
            TryAllIssuerSigningKeys = !token.NamesKey,
            LifetimeValidator = (from, until, _, _) => now.UtcDateTime < until && !(now.UtcDateTime + ClockSkew < from),
        };
        return await _handler.ValidateTokenAsync(token.Text, rules) switch
        {
            { IsValid: true } => null,
            { Exception: SecurityTokenInvalidSignatureException } => BadSignature,
            { Exception: SecurityTokenInvalidLifetimeException } => new(
                ErrorCode.InvalidApiKey,
                "The token has expired, is not yet valid, or has no 'exp'. Get a new one from its issuer."
            ),
            { Exception: SecurityTokenInvalidIssuerException } => new(
                ErrorCode.InvalidApiKey,
                "The token's 'iss' is not spelled as its issuer's name."
            ),
            _ => new(ErrorCode.InvalidApiKey, "The token is malformed."),
        };
    }
}
