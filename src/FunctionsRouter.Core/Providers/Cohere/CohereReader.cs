using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads Cohere's answers. An event's `delta` is shaped like a whole answer, with single objects in place of lists.</summary>
internal static class CohereReader
{
    public static Reply Read(JsonElement json)
    {
        var body = json.Get("delta").Or(json);
        var (message, reason) = (body.Get("message"), body.Get("finish_reason").Text());
        if (reason is "ERROR" or "TIMEOUT")
        {
            return new() { Failure = ProviderFailure.Broken(body.Get("error").Text() ?? $"Generation ended with {reason}.") };
        }

        var content = OneOrMany(message.Get("content"));
        var choice = new Choice
        {
            Text = string.Concat(content.Select(part => part.Get("text").Text())),
            Reasoning = string.Concat(content.Select(part => part.Get("thinking").Text())) + message.Get("tool_plan").Text(),
            ToolCalls =
            [
                .. OneOrMany(message.Get("tool_calls"))
                    .Select(call => new ToolCall(
                        json.Get("index").Count(),
                        call.Get("id").Text(),
                        call.Get("function").Get("name").Text(),
                        call.Get("function").Get("arguments").ToString()
                    )),
            ],
            FinishReason = reason switch
            {
                null => null,
                "MAX_TOKENS" or "ERROR_LIMIT" => FinishReasons.Length,
                "ERROR_TOXIC" => FinishReasons.ContentFilter,
                _ => FinishReasons.Stop,
            },
        };

        // `tokens` also counts Cohere's own preamble, which it does not charge for.
        var billed = body.Get("usage").Get("billed_units");
        return Reply.Of(
            choice,
            billed.Get("input_tokens").Count() is { } input ? new(input, billed.Get("output_tokens").Count() ?? 0) : null
        );
    }

    private static List<JsonElement> OneOrMany(JsonElement value) => value.IsObject() ? [value] : [.. value.Items()];
}
