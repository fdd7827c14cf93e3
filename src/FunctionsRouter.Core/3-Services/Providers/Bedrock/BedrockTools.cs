namespace FunctionsRouter.Core.Providers;

/// <summary>Writes the offered tools, and the choice among them.</summary>
internal sealed class BedrockTools(TargetRequest target, BedrockCachePoints points)
{
    private bool IsSerial => target["parallel_tool_calls"].ValueKind == JsonValueKind.False;

    private string Choice =>
        target.ForcedTool is not null ? "tool"
        : target["tool_choice"].Is("required") ? "any"
        : "auto";

    public JsonObject? Config()
    {
        var tools = target["tools"]
            .Items()
            .Select(tool => points.After(Spec(tool.Get("function")), tool, tool.Get("function")))
            .ToJsonArray();

        // Some models refuse any choice, and `auto` is the default.
        var choice =
            IsSerial || Choice == "auto" ? null : new JsonObject { [Choice] = new JsonObject { ["name"] = target.ForcedTool }.Trimmed() };
        return new JsonObject { ["tools"] = tools, ["toolChoice"] = choice }.OrNullIfEmpty();
    }

    /// <summary>Converse cannot forbid parallel calls. Claude's own field can, and then stands in for Converse's choice.</summary>
    public JsonObject? SerialChoice() =>
        IsSerial
            ? new JsonObject
            {
                ["type"] = Choice,
                ["name"] = target.ForcedTool,
                ["disable_parallel_tool_use"] = true,
            }.Trimmed()
            : null;

    private JsonObject Spec(JsonElement function) =>
        new()
        {
            ["toolSpec"] = new JsonObject
            {
                ["name"] = function.Get("name").Node(),
                ["description"] = function.Get("description").IsBlank() ? null : function.Get("description").Node(),
                ["inputSchema"] = new JsonObject { ["json"] = AnthropicAdapter.InputSchema(function, target) },
                ["strict"] = function.Get("strict").IsTrue() ? true : null,
            }.Trimmed(),
        };
}
