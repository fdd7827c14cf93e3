namespace FunctionsRouter.Core.Providers;

/// <summary>What a provider's rate-limit headers say is left, and for how long that holds.</summary>
internal sealed record ProviderAllowance(long? Requests, TimeSpan? RequestsReset, long? Tokens, TimeSpan? TokensReset)
{
    public TimeSpan? EmptyFor => new[] { Requests == 0 ? RequestsReset : null, Tokens == 0 ? TokensReset : null }.Max();

    public static ProviderAllowance? Read(Func<string, string?> header, DateTimeOffset now)
    {
        // Azure sends -1 where it has no figure.
        var requests = Count(
            header("x-ratelimit-remaining-requests")
                ?? header("anthropic-ratelimit-requests-remaining")
                ?? header("x-ratelimit-remaining-req-minute")
        );
        var tokens = Count(
            header("x-ratelimit-remaining-tokens")
                ?? header("anthropic-ratelimit-tokens-remaining")
                ?? header("x-ratelimit-remaining-tokens-minute")
        );
        if (requests is null && tokens is null)
        {
            return null;
        }

        var requestsReset = header("x-ratelimit-reset-requests") ?? header("anthropic-ratelimit-requests-reset");
        var tokensReset = header("x-ratelimit-reset-tokens") ?? header("anthropic-ratelimit-tokens-reset");
        return new(requests, RequestedWait.Parse(requestsReset, now), tokens, RequestedWait.Parse(tokensReset, now));
    }

    private static long? Count(string? text) => long.TryParse(text, out var count) && count >= 0 ? count : null;
}
