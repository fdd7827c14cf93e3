using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers.Anthropic;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>Writes a conversation as Anthropic's content blocks.</summary>
internal sealed class AnthropicMessages(TargetRequest target, AnthropicCacheMarks marks)
{
    public (JsonArray System, JsonArray Messages) Write()
    {
        var system = target.Turns.Where(turn => turn.Message.IsSystem).SelectMany(Blocks).ToJsonArray();
        var turns = target
            .Turns.Where(turn => !turn.Message.IsSystem)
            .Select(turn => (turn.Message.IsAssistant ? "assistant" : "user", Blocks(turn)));

        // Parallel results must share one turn.
        var messages = Neighbours.Join(turns).Select(turn => new JsonObject { ["role"] = turn.Key, ["content"] = turn.Parts });
        return (system, messages.ToJsonArray());
    }

    private List<JsonNode?> Blocks(Turn turn)
    {
        var message = turn.Message;
        if (turn.Answers is { } answered)
        {
            // A mark is taken on the result, and not on the blocks inside it.
            var result = new JsonObject
            {
                ["type"] = "tool_result",
                ["tool_use_id"] = answered.Id,
                ["content"] = message.Parts().Select(Block).ToJsonArray(),
            };
            return [marks.Put(result.Trimmed(), [message.Json, .. message.Content.Items()])];
        }

        List<JsonNode?> blocks =
        [
            .. turn.Calls.SelectMany(call => call.State.Items()).Where(AnthropicReader.IsThinking).Select(block => block.Node()),
        ];
        foreach (var part in message.Content.IsArray() ? message.Content.Items().Select(ContentPart.From) : message.Parts())
        {
            if (part.Kind == PartKind.Text && part.Value.LacksText())
            {
                marks.PutOnLatest(part.Json);
            }
            else
            {
                blocks.Add(marks.Put(Block(part), part.Json));
            }
        }

        blocks.AddRange(turn.Calls.Select(call => marks.Put(ToolUse(call), call.Json, call.Json.Get("function"))));
        marks.PutOnLatest(message.Json);
        return blocks;
    }

    private static JsonObject ToolUse(PastCall call) =>
        new()
        {
            ["type"] = "tool_use",
            ["id"] = call.Id,
            ["name"] = call.Name,
            ["input"] = call.Arguments.Node(),
        };

    private static JsonObject Block(ContentPart part) =>
        part.Kind == PartKind.Text
            ? new() { ["type"] = "text", ["text"] = part.Value.Node() }
            : new() { ["type"] = part.Kind == PartKind.Image ? "image" : "document", ["source"] = Source(part) };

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
