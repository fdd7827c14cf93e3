using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Tools;

internal sealed record ToolResult(string Text, bool IsError)
{
    /// <summary>The message that answers a model's tool call.</summary>
    public Message Answering(JsonElement call) =>
        new(
            RouterJson.Element(
                new
                {
                    role = "tool",
                    tool_call_id = call.Get("id"),
                    content = IsError ? $"Error: {Text}" : Text,
                }
            )
        );
}
