namespace FunctionsRouter.Functions.Formats.Messages;

/// <summary>Translates Anthropic's content blocks to OpenAI's parts. Text stays a bare string until it is known how it will be sent.</summary>
internal sealed class MessagesParts(TranslationNotes notes, MessagesTools tools)
{
    public const string Path = "messages[].content[].";

    public static bool IsText(JsonNode part) => part is JsonValue;

    /// <summary>Several servers take only a string from any role but the user's.</summary>
    public static JsonNode? Joined(IReadOnlyList<JsonNode> texts) =>
        texts.Count > 1 ? string.Join("\n\n", texts.Select(text => text.GetValue<string>()))
        : texts.Count == 1 ? texts[0]
        : null;

    public static JsonNode AsContent(IReadOnlyList<JsonNode> parts) =>
        parts is [var only] && IsText(only)
            ? only
            : parts.Select(part => IsText(part) ? new JsonObject { ["type"] = "text", ["text"] = part } : part).ToJsonArray();

    /// <param name="content">A string, one block, or a list of blocks.</param>
    public IEnumerable<JsonNode> Of(JsonElement content) =>
        content.IsArray() ? content.Items().SelectMany(Of)
        : content.IsObject() ? OfBlock(content)
        : content.IsText() && !content.IsBlank() ? [content.Node()!]
        : [];

    private IEnumerable<JsonNode> OfBlock(JsonElement block)
    {
        var type = block.Get("type").Text();
        switch (type)
        {
            case "text":
                notes.LeaveOutOthers(Path, block, "type", "text");
                return Of(block.Get("text"));
            case "image":
                notes.LeaveOutOthers(Path, block, "type", "source");
                return [Image(block.Get("source"))];
            case "document":
                notes.LeaveOutOthers(Path, block, "type", "source", "title", "context");
                return [.. Of(block.Get("title")), .. Of(block.Get("context")), .. Document(block.Get("source"))];
            case "search_result":
                notes.LeaveOutOthers(Path, block, "type", "source", "title", "content");
                return [.. Of(block.Get("title")), .. Of(block.Get("source")), .. Of(block.Get("content"))];
            case "compaction":
                notes.LeaveOutOthers(Path, block, "type", "content");
                return Of(block.Get("content"));
            case "tool_reference":
                notes.LeaveOutOthers(Path, block, "type", "tool_name");
                var name = block.Get("tool_name");
                tools.Found.Add(name.ToString());
                return name.IsText() ? [$"The tool {tools.NameForModel(name)} can be called now."] : [];
            default:
                notes.LeaveOut(Path + type, block);
                return [];
        }
    }

    private JsonNode Image(JsonElement source) =>
        (source.Get("type").Is("url") ? source.Get("url").Text() : DataUrl(source)) is { } url
            ? new JsonObject
            {
                ["type"] = "image_url",
                ["image_url"] = new JsonObject { ["url"] = url },
            }
            : ForClaude(source, "an image given by file id");

    private IEnumerable<JsonNode> Document(JsonElement source) =>
        source.Get("type").Text() is "text" or "content" ? Of(source.Get("data").Or(source.Get("content")))
        : DataUrl(source) is { } data
            ?
            [
                new JsonObject
                {
                    ["type"] = "file",
                    ["file"] = new JsonObject { ["filename"] = "document.pdf", ["file_data"] = data },
                },
            ]
        : [ForClaude(source, "a document given by URL or file id")];

    private static string? DataUrl(JsonElement source) =>
        source.Get("type").Is("base64") ? $"data:{source.Get("media_type")};base64,{source.Get("data")}" : null;

    // No model is sent this text. It keeps the message from counting as empty.
    private JsonNode ForClaude(JsonElement source, string what)
    {
        notes.NeedsClaudeFor = what;
        notes.LeaveOut(Path + "source", source);
        return "(file)";
    }
}
