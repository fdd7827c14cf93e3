using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads Cohere's answers. An event's `delta` is shaped like a whole answer, with single objects in place of lists.</summary>
internal static class CohereReader
{
    public static Reply Read(JsonElement json)
    {
        var body = json.Get("delta").Or(json);
        var message = body.Get("message");
        var reason = body.Get("finish_reason").Text();
        // `tokens` also counts Cohere's own preamble, which it does not charge for.
        var billed = body.Get("usage").Get("billed_units");
        TokenUsage? usage = billed.Get("input_tokens").Count() is { } input ? new(input, billed.Get("output_tokens").Count() ?? 0) : null;
        if (reason is "ERROR" or "TIMEOUT")
        {
            return new()
            {
                Failure = ProviderFailure.Broken(body.Get("error").Text() ?? $"Generation ended with {reason}."),
                Usage = usage,
            };
        }

        var content = OneOrMany(message.Get("content"));
        var choice = new Choice
        {
            Text = string.Concat(content.Select(part => part.Get("text").Text())),
            Reasoning = string.Concat(content.Select(part => part.Get("thinking").Text())) + message.Get("tool_plan").Text(),
            ToolCalls = [.. OneOrMany(message.Get("tool_calls")).Select(call => ReadCall(call, json.Get("index").Count()))],
            FinishReason = reason switch
            {
                null => null,
                "MAX_TOKENS" or "ERROR_LIMIT" => FinishReasons.Length,
                "ERROR_TOXIC" => FinishReasons.ContentFilter,
                _ => FinishReasons.Stop,
            },
        };

        return Reply.Of(choice, usage);
    }

    public static Reply ReadEmbeddings(EmbeddingRequest request, JsonElement json)
    {
        var tokens = json.Get("meta").Get("billed_units").Get("input_tokens").Count();
        return Embeddings.ToReply(request, json.Get("embeddings").Get("float").Items(), tokens);
    }

    private static ToolCall ReadCall(JsonElement call, int? index) =>
        new(index, call.Get("id").Text(), call.Get("function").Get("name").Text(), call.Get("function").Get("arguments").ToString());

    private static List<JsonElement> OneOrMany(JsonElement value) => value.IsObject() ? [value] : [.. value.Items()];
}
