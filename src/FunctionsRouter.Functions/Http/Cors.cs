using FunctionsRouter.Core.Configuration;
using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Functions.Http;

/// <summary>Lets the configured origins call from a browser. Keys travel in headers, so cookies are never allowed.</summary>
internal static class Cors
{
    private const string Exposed =
        "x-request-id, request-id, x-should-retry, x-router-model, x-router-provider, x-router-query-type, x-router-attempts, x-router-cache, x-router-similarity, retry-after, "
        + "location, etag, preference-applied, "
        + "x-ratelimit-limit-requests, x-ratelimit-remaining-requests, x-ratelimit-reset-requests, x-ratelimit-limit-tokens, x-ratelimit-remaining-tokens, x-ratelimit-reset-tokens";

    public static void Allow(HttpRequest request, CorsSettings settings)
    {
        if (settings.Origins.Count == 0)
        {
            return;
        }

        var origin = request.Headers.Origin.ToString();
        var headers = request.HttpContext.Response.Headers;
        headers.Vary = "Origin";
        if (!IsPrintable(origin) || !settings.Origins.Any(allowed => Matches(allowed, origin)))
        {
            return;
        }

        headers.AccessControlAllowOrigin = origin;
        headers.AccessControlExposeHeaders = Exposed;
        if (HttpMethods.IsOptions(request.Method))
        {
            // SDKs add headers of their own, so whatever is asked for is allowed.
            var asked = request.Headers.AccessControlRequestHeaders.ToString();
            headers.AccessControlAllowMethods = "GET, POST, PUT, PATCH, DELETE";
            headers.AccessControlMaxAge = "600";
            headers.AccessControlAllowHeaders = IsPrintable(asked) ? asked : "authorization, content-type";
        }
    }

    private static bool Matches(string allowed, string origin) =>
        allowed == "*" || allowed.TrimEnd('/').Equals(origin, StringComparison.OrdinalIgnoreCase);

    private static bool IsPrintable(string text) => text.Length > 0 && !text.AsSpan().ContainsAnyExceptInRange(' ', '~');
}
