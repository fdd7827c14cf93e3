using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers.Cohere;

/// <summary>Writes a conversation as Cohere's messages.</summary>
internal static class CohereMessages
{
    public static JsonObject? Write(Turn turn, TargetRequest target)
    {
        var message = turn.Message;
        if (turn.Answers is { } answered)
        {
            if (message.Parts().Any(part => part.Kind != PartKind.Text))
            {
                target.Changes.Add("messages[].content", "of a tool's result was sent without its pictures");
            }
            return new()
            {
                ["role"] = "tool",
                ["tool_call_id"] = answered.Id,
                ["content"] = message.Text(),
            };
        }

        if (turn.Calls.Count > 0)
        {
            var calls = turn.Calls.Select(call => new JsonObject
            {
                ["id"] = call.Id,
                ["type"] = "function",
                ["function"] = new JsonObject { ["name"] = call.Name, ["arguments"] = call.Arguments.GetRawText() },
            });
            return new JsonObject
            {
                ["role"] = "assistant",
                [target.Rules.ToolPlan == false ? "content" : "tool_plan"] = message.Parts().Any() ? message.Text() : null,
                ["tool_calls"] = calls.ToJsonArray(),
            }.Trimmed();
        }

        var parts = message.Parts().Select(Part).ToJsonArray();
        if (parts.Count == 0)
        {
            return null;
        }

        return new()
        {
            ["role"] = message.IsSystem ? "system" : message.Role.Text(),
            ["content"] = message.Content.IsText() ? message.Content.Node() : parts,
        };
    }

    private static JsonObject Part(ContentPart part)
    {
        if (part.Kind == PartKind.Text)
        {
            return new() { ["type"] = "text", ["text"] = part.Value.Node() };
        }

        var image = new JsonObject { ["url"] = part.Value.Node() };
        return new() { ["type"] = "image_url", ["image_url"] = image };
    }
}
