using System.Collections.ObjectModel;
using FunctionsRouter.Core.Configuration;
using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Functions.Http;

/// <summary>Finds the keys in a request's headers. No message here quotes a header.</summary>
internal static class Credentials
{
    public const string ProviderKeyHeader = "x-provider-key";
    private const string Bearer = "Bearer ";

    public static string? KeyOf(HttpRequest request)
    {
        var authorization = request.Headers.Authorization.ToString();
        return authorization.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase)
            ? authorization[Bearer.Length..].Trim()
            : (string?)request.Headers["api-key"] ?? request.Headers["x-api-key"];
    }

    public static Result<IReadOnlyDictionary<Provider, string>> ProviderKeysOf(HttpRequest request, ActiveConfig config)
    {
        if (!request.Headers.ContainsKey(ProviderKeyHeader))
        {
            return ReadOnlyDictionary<Provider, string>.Empty;
        }

        var keys = new Dictionary<Provider, string>();
        foreach (var entry in request.Headers.GetCommaSeparatedValues(ProviderKeyHeader))
        {
            var parts = entry.Split('=', 2, StringSplitOptions.TrimEntries);
            if (parts is not [var name, var key] || !CanBeKey(key) || !config.Providers.TryGetValue(name, out var provider))
            {
                return RouterError.Invalid(
                    $"'{ProviderKeyHeader}' must be PROVIDER=KEY, with the name of a configured provider.",
                    ProviderKeyHeader
                );
            }

            if (provider.Config.AllowCallerKey != true)
            {
                return new RouterError(
                    ErrorCode.Forbidden,
                    $"'{provider.Name}' does not take callers' own keys. The admin allows that with allow_caller_key."
                );
            }

            keys[provider] = key;
        }

        return keys;
    }

    private static bool CanBeKey(string text) => text.Length > 0 && !text.AsSpan().ContainsAnyExceptInRange('!', '~');
}
