using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Providers;

/// <summary>Signs a request to an AWS service with Signature Version 4.</summary>
internal static class AwsSignature
{
    private const string Algorithm = "AWS4-HMAC-SHA256";

    /// <summary>Call it once the request has its address and all its `x-amz-` headers.</summary>
    public static void Sign(
        HttpRequestMessage request,
        ReadOnlySpan<byte> body,
        AwsCredentials credentials,
        string service,
        string region,
        DateTimeOffset now
    )
    {
        var time = now.UtcDateTime.ToString("yyyyMMdd'T'HHmmss'Z'", CultureInfo.InvariantCulture);
        var (uri, bodyHash, isS3) = (request.RequestUri!, Hash(body), service == "s3");
        Set(request, "x-amz-date", time);
        Set(request, "x-amz-security-token", credentials.SessionToken);
        Set(request, "x-amz-content-sha256", isS3 ? bodyHash : null);

        var headers = HeadersToSign(request);
        var names = string.Join(';', headers.Keys);

        // Every service but S3 has the encoded path encoded once more.
        var path = isS3 ? uri.AbsolutePath : string.Join('/', uri.AbsolutePath.Split('/').Select(Uri.EscapeDataString));
        var lines = string.Concat(headers.Select(header => $"{header.Key}:{header.Value}\n"));
        var canonical = $"{request.Method}\n{path}\n{SortedQuery(uri)}\n{lines}\n{names}\n{bodyHash}";

        string[] steps = [time[..8], region, service, "aws4_request"];
        var scope = string.Join('/', steps);
        var key = steps.Aggregate(Encoding.UTF8.GetBytes($"AWS4{credentials.Secret}"), Hmac);
        var signature = Convert.ToHexStringLower(Hmac(key, $"{Algorithm}\n{time}\n{scope}\n{Hash(Encoding.UTF8.GetBytes(canonical))}"));
        Set(request, "Authorization", $"{Algorithm} Credential={credentials.KeyId}/{scope}, SignedHeaders={names}, Signature={signature}");
    }

    // Proxies may rewrite other headers, and AWS does not ask for them.
    private static SortedDictionary<string, string> HeadersToSign(HttpRequestMessage request)
    {
        var headers = new SortedDictionary<string, string>(StringComparer.Ordinal)
        {
            ["host"] = request.Headers.Host ?? request.RequestUri!.Authority,
        };
        foreach (
            var (name, value) in request.Headers.NonValidated.Where(header =>
                header.Key.StartsWith("x-amz", StringComparison.OrdinalIgnoreCase)
            )
        )
        {
            headers[name.ToLowerInvariant()] = string.Join(' ', value.ToString().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries));
        }

        return headers;
    }

    private static string SortedQuery(Uri uri) =>
        string.Join(
            '&',
            uri.Query.TrimStart('?')
                .Split('&', StringSplitOptions.RemoveEmptyEntries)
                .Select(pair => pair.Split('=', 2).Select(text => Uri.EscapeDataString(Uri.UnescapeDataString(text))).ToArray())
                .Select(pair => (Name: pair[0], Value: pair.ElementAtOrDefault(1)))
                .OrderBy(pair => pair.Name, StringComparer.Ordinal)
                .ThenBy(pair => pair.Value, StringComparer.Ordinal)
                .Select(pair => $"{pair.Name}={pair.Value}")
        );

    private static void Set(HttpRequestMessage request, string name, string? value)
    {
        request.Headers.Remove(name);
        if (value is not null)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }
    }

    private static string Hash(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    private static byte[] Hmac(byte[] key, string text) => HMACSHA256.HashData(key, Encoding.UTF8.GetBytes(text));
}
