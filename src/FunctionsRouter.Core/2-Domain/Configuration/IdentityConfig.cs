using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

/// <summary>An OpenID Connect issuer whose tokens act as one key, for the user that they name.</summary>
internal sealed record IdentityConfig
{
    [Required]
    public string Issuer { get; init; } = "";

    [Required]
    public string Audience { get; init; } = "";

    /// <summary>The id of a caller key.</summary>
    [Required]
    public string Key { get; init; } = "";

    public string UserClaim { get; init; } = "sub";

    /// <summary>Goes before the claim in the user's id. Unset, the router keeps the users of different issuers apart.</summary>
    public string? UserPrefix { get; init; }

    /// <summary>Where the issuer's description is, if not in the usual place.</summary>
    public string? DiscoveryUrl { get; init; }

    /// <summary>Whoever could alter the answer from such an address could sign in as anyone.</summary>
    public static bool IsSafe(string? address, out Uri uri) =>
        Uri.TryCreate(address, UriKind.Absolute, out uri!)
        && uri is { UserInfo: "", Fragment: "" } and ({ Scheme: "https" } or { Scheme: "http", IsLoopback: true });

    /// <summary>Auth0's ends in a slash, which people leave out.</summary>
    public string IssuerName() => Issuer.TrimEnd('/');

    public string DiscoveryAddress() => DiscoveryUrl ?? $"{IssuerName()}/.well-known/openid-configuration";
}
