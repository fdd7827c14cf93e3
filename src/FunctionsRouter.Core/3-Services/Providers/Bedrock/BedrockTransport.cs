using System.Text;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Providers;

/// <summary>What Bedrock needs on the wire beyond plain HTTP: a signature going out, and frames decoded coming back.</summary>
internal static class BedrockTransport
{
    /// <summary>Replaces the bearer key, unless that is an API key: the provider's, or the caller's own.</summary>
    public static void Sign(HttpRequestMessage message, Provider provider, UpstreamCall? call, string? key, DateTimeOffset now)
    {
        if (provider.Aws is { } credentials && key == provider.Key)
        {
            AwsSignature.Sign(message, (call?.Body ?? default).Span, credentials, "bedrock", provider.Config.Region!, now);
        }
    }

    /// <param name="call">Null for a probe.</param>
    public static async Task<UpstreamResponse> ReceiveAsync(
        UpstreamResponse response,
        Provider provider,
        UpstreamCall? call,
        CancellationToken cancellation
    )
    {
        if (response.IsSuccess)
        {
            var isStream = call?.Path.EndsWith(BedrockAdapter.StreamSuffix, StringComparison.Ordinal) == true;
            return isStream ? response with { Body = new BedrockEvents(response.Body) } : response;
        }

        using (response)
        {
            // The refusal of a signature quotes the request, with its session token.
            var text = await new UpstreamBody(response.Body, null).ErrorTextAsync(cancellation);
            string?[] secrets = [provider.Aws?.SessionToken, provider.Aws?.Secret, provider.Aws?.KeyId];
            var body = new MemoryStream(Encoding.UTF8.GetBytes(secrets.Aggregate(text, Secrets.Scrub)));
            return response with { Status = call is null && OnlyRefusesTheProbe(text) ? 200 : response.Status, Body = body, Owner = body };
        }
    }

    // Few accounts allow the list that the probe asks for. AWS names the action that it denies only once it has accepted the credentials.
    private static bool OnlyRefusesTheProbe(string error) =>
        error.Contains("bedrock:ListAsyncInvokes", StringComparison.Ordinal)
        || error.Contains("UnknownOperationException", StringComparison.Ordinal);
}
