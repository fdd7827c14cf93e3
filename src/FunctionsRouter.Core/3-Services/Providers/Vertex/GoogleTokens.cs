using System.Buffers.Text;
using System.Text;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Providers;

/// <summary>Trades a service account's signature for an access token, at the account's own token endpoint (RFC 7523).</summary>
internal sealed class GoogleTokens(HttpClient http, TimeProvider time)
{
    private const string Scope = "https://www.googleapis.com/auth/cloud-platform";
    private const int LifeSeconds = 3600;
    private const int MaxBytes = 64 * 1024;

    // RFC 6749's errors. Nothing else of the answer is quoted, since it may repeat the signed request.
    private static readonly string[] Errors =
    [
        "invalid_grant",
        "invalid_client",
        "invalid_request",
        "invalid_scope",
        "unauthorized_client",
        "unsupported_grant_type",
        "access_denied",
    ];

    public async Task<TokenResult> FetchAsync(ServiceAccount account, CancellationToken cancellation)
    {
        var asked = time.GetUtcNow();
        using var message = new HttpRequestMessage(HttpMethod.Post, account.TokenUri)
        {
            Content = new FormUrlEncodedContent([
                new("grant_type", "urn:ietf:params:oauth:grant-type:jwt-bearer"),
                new("assertion", Assertion(account, asked)),
            ]),
        };
        using var response = await http.SendAsync(message, HttpCompletionOption.ResponseHeadersRead, cancellation);
        await response.Content.LoadIntoBufferAsync(MaxBytes, cancellation);
        var json = JsonText.ParseOrNothing(Encoding.UTF8.GetString(await response.Content.ReadAsByteArrayAsync(cancellation)));
        if (response.IsSuccessStatusCode && json.Get("access_token").Text() is { Length: > 0 } token && HeaderRules.IsPlain(token))
        {
            return new(token, asked.AddSeconds(json.Get("expires_in").Count() ?? LifeSeconds), null);
        }

        var status = (int)response.StatusCode;
        var answer = $"HTTP {status} {Array.Find(Errors, error => json.Get("error").Is(error))}".TrimEnd();
        return status is >= 300 and < 500 and not (408 or 429)
            ? TokenResult.Refused(
                $"The service account was refused a token ({answer}). Check that the account and its key are still enabled."
            )
            : TokenResult.Unavailable($"The service account's token endpoint gave no token ({answer}).");
    }

    private static string Assertion(ServiceAccount account, DateTimeOffset now)
    {
        var header = new JsonObject
        {
            ["alg"] = "RS256",
            ["typ"] = "JWT",
            ["kid"] = account.KeyId,
        };
        var claims = new JsonObject
        {
            ["iss"] = account.Email,
            ["scope"] = Scope,
            ["aud"] = account.TokenUri,
            ["iat"] = now.ToUnixTimeSeconds(),
            ["exp"] = now.ToUnixTimeSeconds() + LifeSeconds,
        };
        var signed = $"{Base64Url.EncodeToString(header.ToBytes().Span)}.{Base64Url.EncodeToString(claims.ToBytes().Span)}";
        return $"{signed}.{Base64Url.EncodeToString(account.Sign(Encoding.ASCII.GetBytes(signed)))}";
    }
}
