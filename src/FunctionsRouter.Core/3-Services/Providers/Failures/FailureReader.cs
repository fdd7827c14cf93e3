using System.Text.RegularExpressions;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Providers;

/// <summary>Judges an error by its body as well as its status, since providers agree on neither.</summary>
internal static partial class FailureReader
{
    private const int MaxMessageLength = 2000;
    private const int NoStatus = 0;

    public static bool HoldsError(JsonElement body) =>
        body.Get("error").IsObject() || body.Get("error").Text() is { Length: > 0 } || body.Get("object").Is("error");

    public static ProviderFailure Read(int status, Func<string, string?> header, string body, DateTimeOffset now)
    {
        var json = JsonText.ParseOrNothing(body);
        json = json.First().Or(json);
        var error = json.Get("error").IsObject() ? json.Get("error") : json;
        var message = MessageOf(error, body, status);
        var judgedStatus = EffectiveStatus(status, error);
        var outcome = Judge(judgedStatus, message, error, header);
        var wait = outcome is Outcome.RateLimited or Outcome.Transient
            ? RequestedWait.Read(header, error, message, now, outcome == Outcome.RateLimited)
            : null;
        var isAboutAccount =
            judgedStatus is 401 or 402 || judgedStatus is 429 or NoStatus && (IsDailyLimit(error) || Quota().IsMatch(CodesOf(error)));
        return new(outcome, message, status, wait) { Param = error.Get("param").Text(), IsAboutAccount = isAboutAccount };
    }

    public static bool NamesUnknownField(string message) => UnknownField().IsMatch(message);

    private static Outcome Judge(int status, string message, JsonElement error, Func<string, string?> header)
    {
        var codes = CodesOf(error);
        var words = $"{codes} {message}";
        var isRateLimit = status == 429 || status == NoStatus && RateLimit().IsMatch(codes);
        return status switch
        {
            // Such a message quotes a name that the caller chose, so its other words mean nothing.
            400 or 422 when NamesUnknownField(message) => Outcome.InvalidRequest,
            _ when status == 402 || IsDailyLimit(error) || Quota().IsMatch(words) => Outcome.QuotaExhausted,
            _ when isRateLimit => WaitingCannotHelp(message, header) ? Outcome.OverAllowance : Outcome.RateLimited,
            401 => Outcome.Credentials,
            _ when Overflow().IsMatch(words) => Outcome.ContextOverflow,
            408 or 409 or 424 or 425 or 498 or 499 or >= 500 => Outcome.Transient,
            _ when Policy().IsMatch($"{codes} {CallersName().Replace(message, "")}") => Outcome.ContentPolicy,
            _ when status == 403 || BadKey().IsMatch(codes) => Outcome.Credentials,
            _ when status is 404 or 405 or 410 or (>= 300 and < 400) || UnknownModel().IsMatch(words) => Outcome.UnknownModel,
            _ when FailedGeneration().IsMatch(words) => Outcome.Transient,
            NoStatus when !codes.Contains("invalid_request", StringComparison.Ordinal) => Outcome.Transient,
            _ => Outcome.InvalidRequest,
        };
    }

    private static string MessageOf(JsonElement error, string body, int status)
    {
        var said = error.Get("message").Or(error.Get("error")).Or(error.Get("detail")).Or(error.Get("Message"));
        var message = said.Exists() ? said.ToString() : body.Trim();
        if (error.Get("metadata").Get("raw").Text() is { } upstream)
        {
            message += $": {upstream}";
        }

        return message.Length == 0 ? $"HTTP {status} with no body." : Spelling.Shorten(message, MaxMessageLength);
    }

    // Inside a 200, the status that the error would have had is often part of it.
    private static int EffectiveStatus(int status, JsonElement error) =>
        status >= 300 ? status
        : error.Get("status_code").Or(error.Get("code")).Count() is >= 400 and < 600 and var inner ? inner
        : NoStatus;

    private static string CodesOf(JsonElement error)
    {
        JsonElement[] codes =
        [
            error.Get("code"),
            error.Get("type"),
            error.Get("status"),
            error.Get("error_type"),
            error.Get("innererror").Get("code"),
            .. error.Get("details").Items().Select(detail => detail.Get("reason")),
        ];
        return string.Join(' ', codes);
    }

    private static bool IsDailyLimit(JsonElement error)
    {
        var violations = error.Get("details").Items().SelectMany(detail => detail.Get("violations").Items());
        return violations.Any(violation => violation.Get("quotaId").Text()?.Contains("PerDay", StringComparison.Ordinal) == true);
    }

    private static bool WaitingCannotHelp(string message, Func<string, string?> header) =>
        message.StartsWith("Request too large", StringComparison.Ordinal) || header("x-should-retry") == "false";

    [GeneratedRegex(
        "insufficient_quota|credit_balance_exhausted|(spend|usage)_limit_exceeded|billing_error|billing_hard_limit|credit balance is too low|reached your specified",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Quota();

    [GeneratedRegex(
        @"(unknown|unrecogni[sz]ed|unexpected|unsupported) (request |keyword )?(argument|parameter|field|name|key\b|propert)|extra (inputs|fields)|extra_forbidden|extraneous key|property \S+ is unsupported",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex UnknownField();

    [GeneratedRegex("rate_?limit|RESOURCE_EXHAUSTED", RegexOptions.IgnoreCase)]
    private static partial Regex RateLimit();

    [GeneratedRegex(
        "context_length_exceeded|exceed_context_size|maximum context length|prompt (is )?too long|too many (input )?tokens|input tokens exceeded|input is too long|input token count.{0,40}exceeds the maximum|exceeds? (the )?(available )?context (window|limit|size)|context size (has been|is) exceeded",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Overflow();

    [GeneratedRegex(
        "content_filter|content_policy|ResponsibleAIPolicy|content (management|filtering) policy|moderation|safety system|violating our usage polic",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Policy();

    // A name in quotes, or in a path, may be that of the caller's tool or field.
    [GeneratedRegex("""['"`]\w+['"`]|\[\w+\]|\.\w+""")]
    private static partial Regex CallersName();

    [GeneratedRegex("API_KEY_INVALID|invalid_api_key|authentication_error|permission_error", RegexOptions.IgnoreCase)]
    private static partial Regex BadKey();

    [GeneratedRegex(
        @"model_not_found|model_decommissioned|DeploymentNotFound|not_found_error|invalid[ _]model|supported API model names|not a valid model|model identifier is invalid|with on-demand throughput|model not exist|is not servable in region|\bmodel \S{1,100} (not found|does not exist)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex UnknownModel();

    // OpenRouter's bare "Provider returned error" gives a caller nothing to correct, and another provider may well answer.
    [GeneratedRegex("tool_use_failed|json_validate_failed|No valid response generated|Provider returned error$", RegexOptions.IgnoreCase)]
    private static partial Regex FailedGeneration();
}
