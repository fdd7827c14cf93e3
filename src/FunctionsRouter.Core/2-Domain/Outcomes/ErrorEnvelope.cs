namespace FunctionsRouter.Core.Outcomes;

/// <summary>The one place where a failure becomes a status and OpenAI's error object.</summary>
internal static class ErrorEnvelope
{
    private const int DefaultRetryAfterSeconds = 5;

    public static int Status(this RouterError error) =>
        error.Code switch
        {
            ErrorCode.InvalidApiKey => 401,
            ErrorCode.Forbidden or ErrorCode.ModelNotAllowed => 403,
            ErrorCode.NotFound or ErrorCode.ModelNotFound or ErrorCode.CacheMiss => 404,
            ErrorCode.MethodNotAllowed => 405,
            ErrorCode.Conflict or ErrorCode.IdempotencyConflict => 409,
            ErrorCode.VersionMismatch => 412,
            ErrorCode.RequestTooLarge => 413,
            ErrorCode.UpgradeRequired => 426,
            ErrorCode.RateLimitExceeded or ErrorCode.BudgetExceeded or ErrorCode.ProvidersRateLimited => 429,
            ErrorCode.Cancelled => 499,
            ErrorCode.InternalError => 500,
            ErrorCode.AllModelsFailed
            or ErrorCode.ProviderCredentials
            or ErrorCode.StreamBroken
            or ErrorCode.InvalidModelOutput
            or ErrorCode.ToolUnavailable
            or ErrorCode.SourceUnavailable => 502,
            ErrorCode.NoModelAvailable
            or ErrorCode.NotConfigured
            or ErrorCode.StorageUnavailable
            or ErrorCode.IssuerUnavailable
            or ErrorCode.RouterBusy => 503,
            ErrorCode.Timeout => 504,
            _ => 400,
        };

    /// <summary>Whether the same request may succeed later without anyone changing anything.</summary>
    public static bool IsRetryable(this RouterError error) =>
        error.Status() is 429 or >= 500
        && error.Code is not (ErrorCode.BudgetExceeded or ErrorCode.ProviderCredentials or ErrorCode.NotConfigured);

    public static long? RetryAfterSeconds(this RouterError error) =>
        error.Status() is 429 or 503 ? Math.Max(1, (long)Math.Ceiling(error.RetryAfter?.TotalSeconds ?? DefaultRetryAfterSeconds)) : null;

    public static JsonObject ToJson(this RouterError error, string requestId, IReadOnlyList<Attempt> attempts)
    {
        var json = new JsonObject
        {
            ["message"] = error.Message,
            ["type"] = Type(error.Status()),
            ["code"] = RouterJson.Name(error.Code),
            ["param"] = error.Param,
            ["retryable"] = error.IsRetryable(),
            ["request_id"] = requestId,
            ["attempts"] = RouterJson.Element(attempts).Node(),
        };
        if (error.Faults is not null)
        {
            json["faults"] = RouterJson.Element(error.Faults).Node();
        }

        return json;
    }

    private static string Type(int status) =>
        status switch
        {
            401 => "authentication_error",
            403 => "permission_error",
            429 => "rate_limit_error",
            500 or 503 => "server_error",
            502 or 504 => "provider_error",
            _ => "invalid_request_error",
        };
}
