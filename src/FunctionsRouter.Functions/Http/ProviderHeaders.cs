using FunctionsRouter.Core.Providers;
using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Functions.Http;

/// <summary>Finds the caller's headers that are meant for a provider.</summary>
internal static class ProviderHeaders
{
    public static IReadOnlyDictionary<string, string>? Of(Call call)
    {
        var given = call.Request.Headers;
        Dictionary<string, string>? found = null;
        void Take(string name)
        {
            // A header that `Connection` names is for this hop alone.
            if (
                given[name].ToString() is { Length: > 0 } value
                && !given.GetCommaSeparatedValues("Connection").Contains(name, StringComparer.OrdinalIgnoreCase)
            )
            {
                (found ??= [])[name] = value;
            }
        }

        Take(CallHeaders.AnthropicBeta);
        foreach (var name in call.Config.ForwardedHeaders)
        {
            Take(name);
        }

        return found;
    }
}
