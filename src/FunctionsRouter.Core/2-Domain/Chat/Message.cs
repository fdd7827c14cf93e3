namespace FunctionsRouter.Core.Chat;

/// <summary>A view of one chat message. The JSON stays as it came, so unknown fields pass through.</summary>
internal readonly record struct Message(JsonElement Json)
{
    private const int SurelyNotBlank = 1000;

    public JsonElement Role => Json.Get("role");

    public JsonElement Content => Json.Get("content");

    public JsonElement.ArrayEnumerator ToolCalls => Json.Get("tool_calls").Items();

    public bool IsSystem => Role.Is("system") || Role.Is("developer");

    public bool IsUser => Role.Is("user");

    public bool IsAssistant => Role.Is("assistant");

    public bool IsToolResult => Role.Is("tool");

    /// <summary>It holds neither text nor media. Long content is taken not to be blank, which spares decoding it.</summary>
    public bool IsBlank => Content.Raw().Length <= SurelyNotBlank && !Parts().Any();

    public static Message Create(string role, string content) => new(RouterJson.Element(new { role, content }));

    /// <summary>The JSON strings that hold text, whether the content is one string or a list of parts.</summary>
    public IEnumerable<JsonElement> TextValues()
    {
        if (Content.IsText())
        {
            return [Content];
        }

        var ofParts = Content.Items().Select(part => part.Get("text").Or(part.Get("refusal")));
        return ofParts.Append(Json.Get("refusal")).Where(text => text.IsText());
    }

    public string Text() => Content.Text() ?? string.Join('\n', TextValues().Select(text => text.GetString()));

    /// <summary>The content as parts, without empty text, which several providers refuse.</summary>
    public IEnumerable<ContentPart> Parts()
    {
        var parts = Content.IsArray()
            ? Content.Items().Select(ContentPart.From)
            : TextValues().Select(text => new ContentPart(PartKind.Text, text, default));
        return parts.Where(part => part.Kind != PartKind.Text || !part.Value.LacksText());
    }

    public Message With(string field, JsonNode? value)
    {
        var edited = Json.Editable();
        edited[field] = value;
        return new(RouterJson.Element(edited));
    }

    /// <summary>Replaces all its text. Images and files stay.</summary>
    public Message WithText(string text)
    {
        var edited = Json.Editable();
        var others = Content.Items().Where(part => ContentPart.From(part).Kind != PartKind.Text).Select(part => part.Node()).ToList();
        edited["content"] = others.Count == 0 ? text : others.Prepend(new JsonObject { ["type"] = "text", ["text"] = text }).ToJsonArray();
        return new(RouterJson.Element(edited));
    }
}
