using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Functions.Http;

/// <summary>Finds the caller's headers that are meant for a provider.</summary>
internal static class ProviderHeaders
{
    private const string AnthropicBeta = "anthropic-beta";

    public static IReadOnlyDictionary<string, string>? Of(HttpRequest request) =>
        request.Headers[AnthropicBeta].ToString() is { Length: > 0 } betas
            ? new Dictionary<string, string> { [AnthropicBeta] = betas }
            : null;
}
