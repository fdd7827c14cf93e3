using System.Collections.Frozen;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>Joins the headers of one call: the format's, the caller's, and over both the provider's fixed ones.</summary>
internal static class CallHeaders
{
    public const string AnthropicBeta = "anthropic-beta";

    /// <param name="formatTakes">Whether a header is passed on without being named in `forward_headers`.</param>
    public static IReadOnlyDictionary<string, string> For(
        UpstreamCall call,
        ModelRequest request,
        Provider provider,
        Func<string, bool> formatTakes,
        Adjustments changes
    )
    {
        if (call.Headers is null && request.Headers is null)
        {
            return provider.Headers;
        }

        var headers = new Dictionary<string, string>(provider.Headers, StringComparer.OrdinalIgnoreCase);
        foreach (var (name, value) in request.Headers ?? FrozenDictionary<string, string>.Empty)
        {
            if (!formatTakes(name) && !provider.ForwardHeaders.Contains(name))
            {
                changes.LeftOut(name, "this provider does not take that header");
            }
            else if (!HeaderRules.IsPlain(value))
            {
                changes.LeftOut(name, "the header is not plain ASCII");
            }
            else if (name == AnthropicBeta && headers.TryGetValue(name, out var betas))
            {
                headers[name] = string.Join(',', $"{betas},{value}".Split(',', StringSplitOptions.TrimEntries).Distinct());
            }
            else if (!headers.TryAdd(name, value))
            {
                changes.LeftOut(name, "this provider has a fixed value for that header");
            }
        }

        foreach (var (name, value) in call.Headers ?? FrozenDictionary<string, string>.Empty)
        {
            headers.TryAdd(name, value);
        }

        return headers;
    }

    /// <summary>Such a header may choose a project or a tenant, whose allowance is not that of other callers.</summary>
    public static bool ForwardsAny(ModelRequest request, Provider provider) =>
        request.Headers?.Keys.Any(provider.ForwardHeaders.Contains) == true;
}
