using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Outcomes;
using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Functions.Http;

/// <summary>Retry-After, and the caller's limits in the headers that OpenAI uses for its own.</summary>
internal static class RateLimitHeaders
{
    private static readonly (Measure Measure, string Limit, string Remaining, string Reset)[] Names =
    [
        (Measure.Requests, "x-ratelimit-limit-requests", "x-ratelimit-remaining-requests", "x-ratelimit-reset-requests"),
        (Measure.Tokens, "x-ratelimit-limit-tokens", "x-ratelimit-remaining-tokens", "x-ratelimit-reset-tokens"),
    ];

    public static void Write(HttpResponse response, Caller caller, Limiter limiter, RouterError? error)
    {
        var wait = error?.RetryAfterSeconds();
        if (wait is not null)
        {
            response.Headers.RetryAfter = $"{wait}";
        }

        foreach (var (measure, limit, remaining, reset) in Names)
        {
            if (limiter.Tightest(caller, measure) is { } allowance)
            {
                response.Headers[limit] = $"{allowance.Window.Limit}";
                response.Headers[remaining] = $"{allowance.Remaining}";
                response.Headers[reset] = error?.Code == ErrorCode.RateLimitExceeded ? $"{wait}s" : "60s";
            }
        }
    }
}
