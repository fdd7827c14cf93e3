using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads what a response object says beside its items: how it ended, and what it used.</summary>
internal static class ResponseEnding
{
    // These repeat the request, or are read here.
    private static readonly string[] Known =
    [
        "id",
        "object",
        "created_at",
        "completed_at",
        "model",
        "status",
        "error",
        "incomplete_details",
        "output",
        "output_text",
        "usage",
        "background",
        "billing",
        "store",
        "instructions",
        "max_output_tokens",
        "max_tool_calls",
        "metadata",
        "parallel_tool_calls",
        "previous_response_id",
        "prompt_cache_key",
        "prompt_cache_retention",
        "prompt_cache_options",
        "reasoning",
        "safety_identifier",
        "temperature",
        "top_p",
        "top_logprobs",
        "frequency_penalty",
        "presence_penalty",
        "text",
        "tools",
        "tool_choice",
        "truncation",
        "user",
    ];

    public static JsonElement OtherFields(JsonElement response) => ExtraFields.Others(response, Known);

    /// <summary>Null for a response that holds no answer.</summary>
    public static string? FinishReason(JsonElement response, string? status) =>
        status switch
        {
            "completed" => FinishReasons.Stop,
            "incomplete" => response.Get("incomplete_details").Get("reason").Is("content_filter")
                ? FinishReasons.ContentFilter
                : FinishReasons.Length,
            _ => null,
        };

    public static ProviderFailure Failure(JsonElement error)
    {
        if (!error.IsObject())
        {
            return ProviderFailure.Broken("The provider sent a response that has not finished.");
        }

        // Without headers there is no date to compare with the clock.
        var failure = FailureReader.Read(200, _ => null, error.GetRawText(), now: default);
        var code = error.Get("code").ToString();
        var isTheRequests = code.StartsWith("invalid_", StringComparison.Ordinal) || code.Contains("image", StringComparison.Ordinal);
        return failure.Outcome == Outcome.Transient && isTheRequests ? failure with { Outcome = Outcome.InvalidRequest } : failure;
    }

    public static TokenUsage? Usage(JsonElement response)
    {
        var usage = response.Get("usage");
        var inChatTerms = ExtraFields
            .Others(usage, "input_tokens", "output_tokens", "input_tokens_details", "output_tokens_details")
            .Editable();
        inChatTerms["prompt_tokens"] = usage.Get("input_tokens").Node();
        inChatTerms["completion_tokens"] = usage.Get("output_tokens").Node();
        inChatTerms["prompt_tokens_details"] = usage.Get("input_tokens_details").Node();
        inChatTerms["completion_tokens_details"] = usage.Get("output_tokens_details").Node();
        return OpenAIUsage.Read(RouterJson.Element(inChatTerms), response.Get("service_tier").Text());
    }
}
