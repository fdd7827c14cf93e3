using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads one answer of Converse's, whole or event by event.</summary>
internal sealed class BedrockReader
{
    /// <summary>Filler that hides the length of an event.</summary>
    private const string Padding = "p";

    private readonly BedrockBlocks _blocks = new();
    private ProviderFailure? _failure;

    public Reply Read(JsonElement json)
    {
        if (json.Get("output").Exists() || json.Get("stopReason").Exists())
        {
            return ReadWhole(json);
        }

        // See BedrockEvents for this form.
        var (type, payload) = json.Fields().Select(field => (field.Name, field.Value)).FirstOrDefault();
        var index = payload.Get("contentBlockIndex").Count() ?? 0;
        return type switch
        {
            "contentBlockStart" => Reply.Of(_blocks.Read(payload.Get("start"), index)),
            "contentBlockDelta" => Reply.Of(_blocks.Read(payload.Get("delta"), index)),
            "messageStop" => Reply.Of(Finish(new(), payload)) with { Source = ExtraFields.Others(payload, "stopReason", Padding) },

            // The usage follows the stop reason, so a failure that the reason tells of waits for it.
            "metadata" => new()
            {
                Usage = Usage(payload),
                Failure = _failure,
                Source = ExtraFields.Others(payload, "usage", Padding),
            },
            null or "messageStart" or "contentBlockStop" or "error" => Reply.Nothing,
            _ => new() { Source = new ExtraFields().Set("events", new JsonArray(json.Node())).Take() },
        };
    }

    // Converse counts cached tokens apart from the input.
    private static TokenUsage? Usage(JsonElement json)
    {
        var usage = json.Get("usage");
        if (usage.Get("inputTokens").Count() is not { } input)
        {
            return null;
        }

        var (read, written) = (usage.Get("cacheReadInputTokens").Count() ?? 0, usage.Get("cacheWriteInputTokens").Count() ?? 0);
        var forAnHour = usage.Get("cacheDetails").Items().Where(detail => detail.Get("ttl").Is("1h"));
        return new(input + read + written, usage.Get("outputTokens").Count() ?? 0)
        {
            CacheRead = read,
            CacheWrite = written,
            CacheWriteHour = Math.Min(written, forAnHour.Sum(detail => (long)(detail.Get("inputTokens").Count() ?? 0))),
            ServiceTier = json.Get("serviceTier").Get("type").Text(),
            Source = ExtraFields.Others(
                usage,
                "inputTokens",
                "outputTokens",
                "totalTokens",
                "cacheReadInputTokens",
                "cacheReadInputTokenCount",
                "cacheWriteInputTokens",
                "cacheWriteInputTokenCount"
            ),
        };
    }

    private Reply ReadWhole(JsonElement json)
    {
        var blocks = json.Get("output").Get("message").Get("content").Items().Select(_blocks.Read).ToList();
        var fields = new FieldJoiner([], addsUp: true);
        blocks.ForEach(block => fields.Add(block.SourceMessage));
        var whole = new Choice
        {
            Text = string.Concat(blocks.Select(block => block.Text)),
            Reasoning = string.Concat(blocks.Select(block => block.Reasoning)),
            ToolCalls = [.. blocks.SelectMany(block => block.ToolCalls)],
            SourceMessage = fields.Joined(),
        };
        return Reply.Of(Finish(whole, json), Usage(json)) with
        {
            Failure = _failure,
            Source = ExtraFields.Others(json, "output", "stopReason", "usage"),
        };
    }

    private Choice Finish(Choice choice, JsonElement json)
    {
        var reason = json.Get("stopReason").Text();
        _failure = reason switch
        {
            "malformed_model_output" or "malformed_tool_use" => ProviderFailure.Broken($"The model's answer was unusable: {reason}."),
            "model_context_window_exceeded" when !_blocks.HasBegun => new(
                Outcome.ContextOverflow,
                "The prompt left no room for an answer in the context window."
            ),
            _ => null,
        };
        var finish = reason switch
        {
            _ when reason is null || _failure is not null => null,
            "max_tokens" or "model_context_window_exceeded" => FinishReasons.Length,
            "guardrail_intervened" or "content_filtered" or "refusal" => FinishReasons.ContentFilter,
            _ => FinishReasons.Stop,
        };
        return choice with
        {
            FinishReason = finish,
            NativeFinishReason = reason is "end_turn" or "tool_use" or "max_tokens" ? null : reason,
        };
    }
}
