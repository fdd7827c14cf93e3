using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads Gemini's answers. Each event of a stream has the shape of a whole answer.</summary>
internal sealed class GeminiReader
{
    private readonly GeminiCitations _citations = new();

    public static Reply ReadEmbeddings(EmbeddingRequest request, JsonElement json)
    {
        var vectors = json.Get("embeddings").Items().Select(item => item.Get("values"));
        return Embeddings.ToReply(request, vectors, json.Get("usageMetadata").Get("promptTokenCount").Count());
    }

    public Reply Read(JsonElement json)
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
            "SAFETY" or "RECITATION" or "BLOCKLIST" or "PROHIBITED_CONTENT" or "SPII" or "MODEL_ARMOR" => FinishReasons.ContentFilter,
            "IMAGE_SAFETY" or "IMAGE_PROHIBITED_CONTENT" or "IMAGE_RECITATION" => FinishReasons.ContentFilter,
            _ => null,
        };
        if (finish is null && reason is not (null or "FINISH_REASON_UNSPECIFIED"))
        {
            return new() { Failure = ProviderFailure.Broken($"Generation ended with {reason}."), Usage = usage };
        }

        var choice = ReadCandidate(candidate) with
        {
            FinishReason = finish,
            NativeFinishReason = finish == FinishReasons.ContentFilter ? reason : null,
        };
        return new()
        {
            Choices = [choice],
            Usage = usage,
            Source = ExtraFields.Others(json, "candidates", "usageMetadata", "modelVersion", "responseId", "createTime"),
        };
    }

    private Choice ReadCandidate(JsonElement candidate)
    {
        var parts = candidate.Get("content").Get("parts").Items().ToList();
        var text = string.Concat(parts.Where(part => !part.Get("thought").IsTrue()).Select(part => part.Get("text").Text()));
        var message = new ExtraFields().Copy(candidate.Get("content"), "parts", "role");
        GeminiParts.AddUnread(parts, message);
        _citations.Add(text, candidate, message);
        return new()
        {
            Text = text,
            Reasoning = string.Concat(parts.Where(part => part.Get("thought").IsTrue()).Select(part => part.Get("text").Text())),
            ToolCalls = [.. parts.Where(part => part.Get("functionCall").Exists()).Select(GeminiParts.ReadCall)],
            SourceMessage = message.Take(),
            Source = new ExtraFields()
                .Copy(candidate, "content", "finishReason", "index", "logprobsResult")
                .Set("logprobs", ReadLogprobs(candidate.Get("logprobsResult")))
                .Take(),
        };
    }

    private static JsonObject? ReadLogprobs(JsonElement result)
    {
        static JsonObject Token(JsonElement token, IEnumerable<JsonObject>? alternatives = null)
        {
            var read = Logprobs.Token(token.Get("token").Text(), token.Get("logProbability").Number() ?? 0, alternatives);
            read["id"] = token.Get("tokenId").Node();
            return read;
        }

        if (!result.Exists())
        {
            return null;
        }

        var steps = result.Get("topCandidates").Items().ToList();
        return Logprobs.Of(
            result
                .Get("chosenCandidates")
                .Items()
                .Select((token, at) => Token(token, steps.ElementAtOrDefault(at).Get("candidates").Items().Select(other => Token(other))))
        );
    }

    private static TokenUsage? ReadUsage(JsonElement usage)
    {
        var thoughts = usage.Get("thoughtsTokenCount").Count() ?? 0;
        var output = usage.Get("candidatesTokenCount").Count() ?? 0;

        // What Gemini's own tools fetched is input too, and is counted apart. A prompt with a linked file may show only in the total.
        var listed = (usage.Get("promptTokenCount").Count() ?? 0) + (usage.Get("toolUsePromptTokenCount").Count() ?? 0);
        var input = Math.Max(listed, (usage.Get("totalTokenCount").Count() ?? 0) - output - thoughts);
        if (input + output + thoughts == 0)
        {
            return null;
        }

        return new(input, output + thoughts)
        {
            CacheRead = usage.Get("cachedContentTokenCount").Count() ?? 0,
            Reasoning = thoughts,
            ServiceTier = ReadTier(usage),
            Source = ExtraFields.Others(
                usage,
                "promptTokenCount",
                "candidatesTokenCount",
                "totalTokenCount",
                "thoughtsTokenCount",
                "cachedContentTokenCount"
            ),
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
