using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Responses;

/// <summary>Tells of the fields inside a request's settings, tools and items that the chat format has no place for.</summary>
internal static class UntranslatedFields
{
    private static readonly string[] OfTool = ["type", "name", "description", "parameters", "strict", "format", "execution", "tools"];
    private static readonly string[] OfMessage = ["type", "id", "status", "role", "content"];
    private static readonly string[] OfReasoning = ["type", "id", "status", "summary", "content", "encrypted_content"];
    private static readonly string[] OfCall = ["type", "id", "status", "call_id", "name", "namespace", "arguments", "input", "output"];
    private static readonly string[] OfPart =
    [
        "type",
        "text",
        "refusal",
        "image_url",
        "detail",
        "file_id",
        "file_data",
        "filename",
        "input_audio",
        .. FieldFilter.CacheMarks,
    ];

    public static void Tell(JsonElement body, List<JsonElement> items, Adjustments changes)
    {
        Tell(changes, "text", body.Get("text"), "format", "verbosity");
        Tell(changes, "reasoning", body.Get("reasoning"), "effort", "summary", "generate_summary");
        foreach (var (tool, _, _) in ToolSet.Flatten(body.Get("tools")))
        {
            if (tool.Get("type").Text() is "function" or "custom")
            {
                Tell(changes, "tools[]", tool, OfTool);
            }
        }

        foreach (var item in items)
        {
            // Other items are left out whole, which is told where they are read.
            var known = ItemTypes.Of(item) switch
            {
                ItemTypes.Message => OfMessage,
                ItemTypes.Reasoning => OfReasoning,
                ItemTypes.FunctionCall or ItemTypes.FunctionOutput or ItemTypes.CustomCall or ItemTypes.CustomOutput => OfCall,
                _ => null,
            };
            if (known is not null)
            {
                Tell(changes, "input[]", item, known);
                foreach (var part in item.Get("content").Or(item.Get("output")).Items())
                {
                    Tell(changes, "input[].content[]", part, OfPart);
                }
            }
        }
    }

    private static void Tell(Adjustments changes, string path, JsonElement json, params ReadOnlySpan<string> translated)
    {
        foreach (var field in json.Fields())
        {
            if (!field.IsAmong(translated) && !field.Value.IsBlank())
            {
                changes.LeftOut($"{path}.{field.Name}", "the chat format has no place for it");
            }
        }
    }
}
