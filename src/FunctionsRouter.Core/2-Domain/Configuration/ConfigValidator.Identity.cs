using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Configuration;

internal sealed partial class ConfigValidator
{
    private void CheckIdentity()
    {
        const string Safe = "must be an https:// address, or http:// on loopback";
        var seen = new HashSet<(string, string)>();
        foreach (var (index, entry) in (config.Identity ?? []).Index())
        {
            var path = $"identity[{index}]";
            var isIssuer = IdentityConfig.IsSafe(entry.Issuer, out var issuer) && issuer.Query == "" && entry.Issuer == entry.Issuer.Trim();
            Require(isIssuer, $"{path}.issuer", $"{Safe}, as in the 'iss' of its tokens.");
            Require(
                !entry.Issuer.Contains("/.well-known/", StringComparison.Ordinal),
                $"{path}.issuer",
                "must be the 'iss' of its tokens, without /.well-known/."
            );
            var isShared =
                isIssuer
                && issuer is { Host: "login.microsoftonline.com", Segments: [_, var tenant, ..] }
                && tenant.TrimEnd('/') is "common" or "organizations";
            Require(!isShared, $"{path}.issuer", "must name one tenant by its id. List each tenant that may sign in.");
            Require(entry.DiscoveryUrl is null || IdentityConfig.IsSafe(entry.DiscoveryUrl, out _), $"{path}.discovery_url", $"{Safe}.");
            Require(
                !string.IsNullOrWhiteSpace(entry.Audience),
                $"{path}.audience",
                "is empty. Use the 'aud' of tokens that are meant for the router."
            );
            Require(seen.Add((entry.IssuerName(), entry.Audience)), $"{path}.audience", "is listed twice for this issuer. Keep one.");
            Require(KeyId().IsMatch(entry.Key), $"{path}.key", "must be the 12-character id of a caller key, and not the key itself.");
            Require(entry.UserClaim.Length > 0, $"{path}.user_claim", "is empty. Leave it out to use 'sub'.");
            Require(entry.UserPrefix is not { Length: > 100 }, $"{path}.user_prefix", "is over 100 characters. Shorten it.");
        }
    }

    [GeneratedRegex(@"\A[0-9a-f]{12}\z")]
    private static partial Regex KeyId();
}
