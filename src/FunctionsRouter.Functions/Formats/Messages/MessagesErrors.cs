using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;
using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Functions.Formats.Messages;

/// <summary>Anthropic's error envelope, with the router's own fields inside it.</summary>
internal static class MessagesErrors
{
    /// <summary>By path, because an error can come before any function has read the request.</summary>
    public static bool AppliesTo(HttpRequest request) => request.Path.StartsWithSegments("/v1/messages");

    public static JsonObject Envelope(RouterError error, RequestContext context)
    {
        var detail = error.ToJson(context.Id, context.Attempts);
        detail["type"] = Type(error.Status());
        if (error.Code == ErrorCode.ContextLengthExceeded)
        {
            // Claude Code compacts its conversation on these words.
            detail["message"] = $"prompt is too long. {error.Message}";
        }

        if (error is { Code: ErrorCode.InvalidRequest, Param: MessagesReader.Thread })
        {
            // The SDK's tool runner then sends the whole conversation.
            detail["details"] = new JsonObject { ["error_code"] = "thread_unsupported_request" };
        }

        return new()
        {
            ["type"] = "error",
            ["error"] = detail,
            ["request_id"] = context.Id,
        };
    }

    private static string Type(int status) =>
        status switch
        {
            401 => "authentication_error",
            403 => "permission_error",
            404 => "not_found_error",
            413 => "request_too_large",
            429 => "rate_limit_error",
            503 => "overloaded_error",
            504 => "timeout_error",
            >= 500 => "api_error",
            _ => "invalid_request_error",
        };
}
