using System.Collections.Concurrent;
using Azure.Core;
using Azure.Identity;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Providers;

/// <summary>The tokens of the providers that take no key. They outlast a change of configuration.</summary>
internal sealed class AccessTokens(GoogleTokens google, Lazy<TokenCredential> identity, TimeProvider time) : IDisposable
{
    private const string AzureScope = "https://ai.azure.com/.default";

    // One for each setting that holds a service account, and one for the app's identity.
    private readonly ConcurrentDictionary<string, RenewedToken> _tokens = new();

    /// <summary>Null if the provider is called with its key, or with nothing.</summary>
    public RenewedToken? For(Provider provider, string? key) =>
        provider.Account is { } account ? Of(account)
        : provider.IsOnAzure && key is null ? _tokens.GetOrAdd(AzureScope, _ => new(FetchIdentityAsync, time))
        : null;

    public void Dispose()
    {
        foreach (var token in _tokens.Values)
        {
            token.Dispose();
        }
    }

    private RenewedToken Of(ServiceAccount account) =>
        _tokens.GetOrAdd(account.Fingerprint, _ => new(cancellation => google.FetchAsync(account, cancellation), time));

    private async Task<TokenResult> FetchIdentityAsync(CancellationToken cancellation)
    {
        try
        {
            var given = await identity.Value.GetTokenAsync(new([AzureScope]), cancellation);
            return new(given.Token, given.ExpiresOn, null);
        }
        catch (AuthenticationFailedException e)
        {
            return TokenResult.Refused($"The provider has no api_key_env, and the app's identity gave no token: {e.Message}");
        }
    }
}
