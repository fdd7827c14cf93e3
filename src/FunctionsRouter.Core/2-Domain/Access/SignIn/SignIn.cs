using System.Collections.Concurrent;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Access;

/// <summary>Turns a token of a configured OpenID Connect issuer into a user's token of that issuer's key.</summary>
internal sealed class SignIn(KeyStore keys, IssuerClient client, TimeProvider time)
{
    private readonly ConcurrentDictionary<(string Name, string Address), Issuer> _issuers = new();

    public async Task<Result<Caller>> AuthenticateAsync(IssuedToken token, IReadOnlyList<IdentityConfig> entries)
    {
        if (entries.FirstOrDefault(entry => token.IsFrom(entry) && token.IsFor(entry)) is not { } entry)
        {
            return Refused(
                entries.Any(token.IsFrom)
                    ? "The token's audience ('aud') is not one that this router accepts."
                    : "The token's issuer ('iss') is not one that this router accepts."
            );
        }

        if (!IssuerKeySet.Algorithms.Contains(token.Algorithm))
        {
            return Refused($"The token's algorithm ('alg') must be one of {string.Join(", ", IssuerKeySet.Algorithms)}.");
        }

        if (await IssuerOf(entry, entries).CheckAsync(token, entry) is { } error)
        {
            return error;
        }

        if (token.Claim(entry.UserClaim) is not { Length: > 0 } claim)
        {
            return Refused($"The token has no text in '{Spelling.Shorten(entry.UserClaim)}', which names its user.");
        }

        if (await keys.FindAsync(entry.Key) is not { } key || key.StatusAt(time.GetUtcNow()) != KeyStatus.Active)
        {
            return Refused("The key that this sign-in acts as is unknown, revoked or expired. The admin must correct that.");
        }

        var id = (entry.UserPrefix ?? await PrefixAsync(key, entry, entries, claim)) + claim;
        return key.ToCaller() with { IsToken = true, User = new(EndUser.IsValid(id) ? id : EndUser.Shortened(id), IsProven: true) };
    }

    private static RouterError Refused(string message) => new(ErrorCode.InvalidApiKey, message);

    private static (string, string) NameOf(IdentityConfig entry) => (entry.IssuerName(), entry.DiscoveryAddress());

    private Issuer IssuerOf(IdentityConfig entry, IReadOnlyList<IdentityConfig> entries)
    {
        if (_issuers.TryGetValue(NameOf(entry), out var known))
        {
            return known;
        }

        foreach (var removed in _issuers.Keys.Except(entries.Select(NameOf)))
        {
            _issuers.TryRemove(removed, out _);
        }

        return _issuers.GetOrAdd(NameOf(entry), new Issuer(client, time));
    }

    // A subject is unique only at its issuer. So a key has one issuer whose users go by their bare claim, and the others' follow their issuer's name.
    // A claim that itself looks like such a name gets the prefix too.
    private async ValueTask<string> PrefixAsync(CallerKey key, IdentityConfig entry, IReadOnlyList<IdentityConfig> entries, string claim)
    {
        var first = key.FirstIssuer;
        if (first is null)
        {
            var listed = entries.First(other => other.Key == key.Id && other.UserPrefix is null).IssuerName();
            first = (
                await keys.UpdateAsync(key.Id, stored => stored is { FirstIssuer: null } ? stored with { FirstIssuer = listed } : stored)
            )?.FirstIssuer;
        }

        var looksPrefixed = claim.Contains("://", StringComparison.Ordinal) && claim.Contains('#');
        return first == entry.IssuerName() && !looksPrefixed ? "" : $"{entry.IssuerName()}#";
    }
}
