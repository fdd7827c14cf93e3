using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers;

/// <summary>Writes a conversation as Anthropic's content blocks.</summary>
internal static class AnthropicMessages
{
    public static JsonArray System(TargetRequest target)
    {
        var blocks = target.Turns.Where(turn => turn.Message.IsSystem).SelectMany(turn => turn.Message.Parts().Select(Block)).ToJsonArray();
        // There is no JSON mode without a schema.
        if (target.WantsJson && !target.Schema.Exists())
        {
            blocks.Add(new JsonObject { ["type"] = "text", ["text"] = "Answer with one valid JSON object and nothing else." });
        }

        return blocks;
    }

    public static JsonArray Conversation(TargetRequest target)
    {
        var turns = target.Turns.Where(turn => !turn.Message.IsSystem);
        return Turn.MergeByRole(turns.Select(turn => (turn.Message.IsAssistant ? "assistant" : "user", Blocks(turn))), "content");
    }

    private static JsonArray Blocks(Turn turn)
    {
        var content = turn.Message.Parts().Select(Block);
        if (turn.Answers is { } answered)
        {
            return [ToolResult(answered, content.ToJsonArray())];
        }

        var thinking = turn.Calls.SelectMany(call => call.State.Items()).Where(AnthropicReader.IsThinking).Select(block => block.Node());
        return [.. thinking, .. content, .. turn.Calls.Select(ToolUse)];
    }

    private static JsonObject ToolUse(PastCall call) =>
        new()
        {
            ["type"] = "tool_use",
            ["id"] = call.Id,
            ["name"] = call.Name,
            ["input"] = call.Arguments.Node(),
        };

    private static JsonObject ToolResult(PastCall call, JsonArray content) =>
        new JsonObject
        {
            ["type"] = "tool_result",
            ["tool_use_id"] = call.Id,
            ["content"] = content,
        }.Trimmed();

    private static JsonObject Block(ContentPart part)
    {
        var block =
            part.Kind == PartKind.Text
                ? new JsonObject { ["type"] = "text", ["text"] = part.Value.Node() }
                : new JsonObject { ["type"] = part.Kind == PartKind.Image ? "image" : "document", ["source"] = Source(part) };
        block["cache_control"] = part.Json.Get("cache_control").Node();
        return block.Trimmed();
    }

    private static JsonObject Source(ContentPart part)
    {
        if (part is { Kind: PartKind.Image, IsInline: false })
        {
            return new() { ["type"] = "url", ["url"] = part.Value.Node() };
        }

        var (mediaType, data) = part.InlineData();
        return new()
        {
            ["type"] = "base64",
            ["media_type"] = mediaType,
            ["data"] = data,
        };
    }
}
