using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads Gemini's answers. Each event of a stream has the shape of a whole answer.</summary>
internal static class GeminiReader
{
    public static Reply ReadEmbeddings(EmbeddingRequest request, JsonElement json)
    {
        var vectors = json.Get("embeddings").Items().Select(item => item.Get("values"));
        return Embeddings.ToReply(request, vectors, json.Get("usageMetadata").Get("promptTokenCount").Count());
    }

    public static Reply Read(JsonElement json)
    {
        var candidate = json.Get("candidates").First();
        var usage = ReadUsage(json.Get("usageMetadata"));
        if (json.Get("promptFeedback").Get("blockReason").Text() is { } blocked)
        {
            return new() { Failure = new(Outcome.ContentPolicy, $"The prompt was blocked: {blocked}."), Usage = usage };
        }

        var reason = candidate.Get("finishReason").Text();
        var finish = reason switch
        {
            "STOP" => FinishReasons.Stop,
            "MAX_TOKENS" => FinishReasons.Length,
            "SAFETY" or "RECITATION" or "BLOCKLIST" or "PROHIBITED_CONTENT" or "SPII" or "IMAGE_SAFETY" => FinishReasons.ContentFilter,
            _ => null,
        };
        if (finish is null && reason is not (null or "FINISH_REASON_UNSPECIFIED"))
        {
            return new() { Failure = ProviderFailure.Broken($"Generation ended with {reason}."), Usage = usage };
        }

        var parts = candidate.Get("content").Get("parts").Items().ToList();
        var choice = new Choice
        {
            Text = string.Concat(parts.Where(part => !part.Get("thought").IsTrue()).Select(part => part.Get("text").Text())),
            Reasoning = string.Concat(parts.Where(part => part.Get("thought").IsTrue()).Select(part => part.Get("text").Text())),
            ToolCalls = [.. parts.Where(part => part.Get("functionCall").Exists()).Select(ReadCall)],
            FinishReason = finish,
        };
        return Reply.Of(choice, usage);
    }

    private static ToolCall ReadCall(JsonElement part)
    {
        var call = part.Get("functionCall");
        var signature = part.Get("thoughtSignature");
        return new(null, call.Get("id").Text(), call.Get("name").Text(), call.Get("args").ToString())
        {
            ProviderState = signature.IsText() ? signature.GetRawText() : null,
        };
    }

    private static TokenUsage? ReadUsage(JsonElement usage)
    {
        var thoughts = usage.Get("thoughtsTokenCount").Count() ?? 0;
        if (usage.Get("promptTokenCount").Count() is not { } input)
        {
            return null;
        }

        var output = usage.Get("candidatesTokenCount").Count() ?? 0;
        return new(input, output + thoughts)
        {
            CacheRead = usage.Get("cachedContentTokenCount").Count() ?? 0,
            Reasoning = thoughts,
            ServiceTier = ReadTier(usage),
        };
    }

    // Vertex AI names the tier in `trafficType`, as ON_DEMAND_PRIORITY.
    private static string? ReadTier(JsonElement usage) =>
        usage.Get("serviceTier").Or(usage.Get("trafficType")).Text()?.ToLowerInvariant() switch
        {
            "on_demand" => "standard",
            var name => name?.Replace("on_demand_", "", StringComparison.Ordinal).Replace("service_tier_", "", StringComparison.Ordinal),
        };
}
