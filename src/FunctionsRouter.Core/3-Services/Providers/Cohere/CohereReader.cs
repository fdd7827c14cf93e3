using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads Cohere's answers. An event's `delta` is shaped like a whole answer, with single objects in place of lists.</summary>
internal static class CohereReader
{
    private static readonly string[] ReadFields = ["id", "type", "index", "delta", "message", "finish_reason", "usage", "logprobs"];

    public static Reply Read(JsonElement json)
    {
        var body = json.Get("delta").Or(json);
        var message = body.Get("message");
        var reason = body.Get("finish_reason").Text();
        var usage = ReadUsage(body.Get("usage"));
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
            NativeFinishReason = reason is "COMPLETE" or "TOOL_CALL" or "MAX_TOKENS" ? null : reason,
            Source = new ExtraFields().Set("logprobs", Logprobs.Of(OneOrMany(json.Get("logprobs")).Select(ReadToken))).Take(),
            SourceMessage = OtherFields(message, content),
        };
        var others = new ExtraFields().Copy(json, ReadFields).Copy(json.Get("delta"), ReadFields);
        return new()
        {
            Choices = [choice],
            Usage = usage,
            Source = others.Take(),
        };
    }

    public static Reply ReadEmbeddings(EmbeddingRequest request, JsonElement json)
    {
        var tokens = json.Get("meta").Get("billed_units").Get("input_tokens").Count();
        return Embeddings.ToReply(request, json.Get("embeddings").Get("float").Items(), tokens);
    }

    private static ToolCall ReadCall(JsonElement call, int? index) =>
        new(index, call.Get("id").Text(), call.Get("function").Get("name").Text(), call.Get("function").Get("arguments").ToString())
        {
            Source = call,
        };

    // `tokens` also counts Cohere's own preamble, which it does not charge for.
    private static TokenUsage? ReadUsage(JsonElement usage) =>
        usage.Get("billed_units").Get("input_tokens").Count() is { } input
            ? new(input, usage.Get("billed_units").Get("output_tokens").Count() ?? 0) { Source = usage }
            : null;

    // One entry may cover several tokens, and gives only their joint text.
    private static JsonObject ReadToken(JsonElement entry)
    {
        var logprob = entry.Get("logprobs").Items().Sum(value => Math.Clamp(value.Number() ?? 0, -9999, 0));
        var token = Logprobs.Token(entry.Get("text").Text(), logprob, []);
        (token["token_ids"], token["token_logprobs"]) = (entry.Get("token_ids").Node(), entry.Get("logprobs").Node());
        return token;
    }

    private static JsonElement OtherFields(JsonElement message, List<JsonElement> content)
    {
        var fields = new ExtraFields().Copy(message, "role", "content", "tool_plan", "tool_calls", "citations");
        foreach (var part in content.Where(part => part.HasOthers("type", "text", "thinking")))
        {
            fields.AddBlock(part.Node());
        }

        foreach (var citation in OneOrMany(message.Get("citations")))
        {
            fields.AddCitation(citation.Node());

            // Citations of the plan or the thinking count their range in that text.
            var (start, end) = citation.Get("type").Text() is null or "TEXT_CONTENT"
                ? (citation.Get("start").Count() ?? 0, citation.Get("end").Count() ?? 0)
                : (0, 0);
            foreach (var source in citation.Get("sources").Items().Select(source => source.Get("document").Or(source.Get("tool_output"))))
            {
                fields.AddLink(source.Get("url").Text(), source.Get("title").Text(), start, end);
            }
        }

        return fields.Take();
    }

    private static List<JsonElement> OneOrMany(JsonElement value) => value.IsObject() ? [value] : [.. value.Items()];
}
