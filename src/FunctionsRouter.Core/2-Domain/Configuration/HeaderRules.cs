using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Configuration;

/// <summary>Which headers a configuration may send to a provider, whether fixed or from the caller.</summary>
internal static partial class HeaderRules
{
    /// <summary>Null if the header may be sent.</summary>
    public static string? Objection(string name)
    {
        // Some servers read an underscore as a hyphen.
        var spelling = name.Replace('_', '-');
        return !Name().IsMatch(name) ? "must be one header's name, of up to 100 letters, digits, - and _."
            : Credential().IsMatch(spelling)
                ? $"names '{name}', which carries credentials or cookies. Those are never passed on, and a key comes from api_key_env."
            : OfTheCall().IsMatch(spelling) ? $"names '{name}', which belongs to one connection or call. The router sets those itself."
            : null;
    }

    /// <summary>The HTTP client fails on any other character, and that would count against the provider.</summary>
    public static bool IsPlain(string value) => !value.AsSpan().ContainsAnyExceptInRange(' ', '~');

    [GeneratedRegex(@"\A[A-Za-z0-9_-]{1,100}\z")]
    private static partial Regex Name();

    // Azure's front ends add headers that hold the tokens of the platform and of a signed-in user.
    [GeneratedRegex(
        "authoriz|authentic|(^|-)auth($|-)|(api|access|admin|router|functions|provider|subscription|virtual)-?key|secret|password|credential|cookie|jwt|signature|token$"
            + "|^x-(ms-(token|client-principal|site)|arr|amz|identity)(-|$)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Credential();

    // At the provider all callers are one account, so one caller's idempotency key would fetch another's answer.
    [GeneratedRegex(
        "^(connection|keep-alive|te|trailers?|transfer-encoding|upgrade|http2-settings|host|expect|range|accept|accept-encoding|allow|expires|last-modified"
            + "|(proxy|content|if)-.*|(x-)?idempotency-key|x-(http-)?method(-override)?|x-(original|rewrite)-ur[il]|x-forwarded-host)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OfTheCall();
}
