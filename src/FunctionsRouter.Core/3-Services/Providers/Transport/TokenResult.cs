using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Providers;

/// <summary>An access token, or why there is none. A class and not a record, so that printing it never shows the token.</summary>
internal sealed class TokenResult(string? token, DateTimeOffset expires, ProviderFailure? failure)
{
    public string? Token => token;

    public DateTimeOffset Expires => expires;

    public ProviderFailure? Failure => failure;

    // No caller has a part in asking for a token, so a refusal is evidence about the account.
    public static TokenResult Refused(string message) => new(null, default, new(Outcome.Credentials, message) { IsAboutAccount = true });

    public static TokenResult Unavailable(string message) => new(null, default, new(Outcome.Transient, message));
}
