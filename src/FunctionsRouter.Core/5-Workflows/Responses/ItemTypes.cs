namespace FunctionsRouter.Core.Responses;

/// <summary>The kinds of item in a response's input and output that the router reads or writes.</summary>
internal static class ItemTypes
{
    public const string Message = "message";
    public const string Reasoning = "reasoning";
    public const string FunctionCall = "function_call";
    public const string FunctionOutput = "function_call_output";
    public const string CustomCall = "custom_tool_call";
    public const string CustomOutput = "custom_tool_call_output";
    public const string SearchCall = "tool_search_call";
    public const string SearchOutput = "tool_search_output";
    public const string MoreTools = "additional_tools";
    public const string Image = "image_generation_call";
    public const string Compaction = "compaction";
    public const string CompactionTrigger = "compaction_trigger";
    public const string Reference = "item_reference";

    /// <summary>A message and a reference may leave their type out.</summary>
    public static string? Of(JsonElement item) =>
        item.Get("type").Exists() ? item.Get("type").Text()
        : item.Get("role").Exists() ? Message
        : item.Get("id").Exists() ? Reference
        : null;
}
