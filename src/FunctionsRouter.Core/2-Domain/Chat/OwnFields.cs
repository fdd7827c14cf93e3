namespace FunctionsRouter.Core.Chat;

/// <summary>The fields of an answer that the router writes itself, level by level. All others pass through.</summary>
internal static class OwnFields
{
    public static readonly string[] Completion = ["id", "object", "created", "model", "choices", "usage", "router"];

    public static readonly string[] Choice = ["index", "message", "delta", "finish_reason"];

    /// <summary>`reasoning` is written as `reasoning_content`.</summary>
    public static readonly string[] Message = ["role", "content", "refusal", "reasoning_content", "reasoning", "tool_calls"];

    public static readonly string[] ToolCall = ["index", "id", "type", "function", "custom"];

    public static readonly string[] Function = ["name", "arguments", "input"];
}
