namespace FunctionsRouter.Core.Responses;

/// <summary>The `input` of a request as a list of items.</summary>
internal static class InputItems
{
    public static List<JsonElement> Of(JsonElement input) =>
        input.IsText() ? [JsonSplicing.Between("""{"role":"user","content":"""u8, input, "}"u8)] : [.. input.Items()];

    /// <summary>As they are stored and listed: each with its type, an id and a status, and a message's content in parts.</summary>
    public static JsonArray Listed(IReadOnlyList<JsonElement> items, ResponseId response)
    {
        var ids = new HashSet<string>();
        JsonObject Complete(JsonElement given, int index)
        {
            var type = ItemTypes.Of(given)!;
            var item = given.Editable();
            item["type"] = type;
            if (type == ItemTypes.Reference)
            {
                return item;
            }

            // A page of the list is asked for by an id, so no two may be the same.
            item["id"] = given.Get("id").Text() is { } id && ids.Add(id) ? id : response.Item(type, index, isInput: true);
            item["status"] ??= "completed";
            if (type == ItemTypes.Message)
            {
                item["content"] = Parts(given.Get("content"), given.Get("role").Is("assistant"));
            }

            return item;
        }

        return items.Select(Complete).ToJsonArray();
    }

    private static JsonArray Parts(JsonElement content, bool isOutput)
    {
        IEnumerable<JsonObject> parts = content.IsText()
            ? [new() { ["type"] = isOutput ? "output_text" : "input_text", ["text"] = content.Node() }]
            : content.Items().Select(part => part.Editable());
        return parts.Select(WithDefaults).ToJsonArray();
    }

    private static JsonObject WithDefaults(JsonObject part)
    {
        switch (part["type"]?.ToString())
        {
            case "output_text":
                part["annotations"] ??= new JsonArray();
                part["logprobs"] ??= new JsonArray();
                break;
            case "input_image":
                part["detail"] ??= "auto";
                break;
        }

        return part;
    }
}
