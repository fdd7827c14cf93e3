using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Responses;

/// <summary>Turns the content of a message, or the output of a tool, into the parts of a chat message.</summary>
internal static class InputContent
{
    /// <param name="field">The name of <paramref name="content"/> in its item.</param>
    public static Result<List<JsonObject>> Read(JsonElement content, string field)
    {
        if (!content.IsArray())
        {
            return content.IsText() ? new List<JsonObject> { Text(content.Node()) } : Faults.At(field, "must be text or a list of parts.");
        }

        var parts = new List<JsonObject>();
        foreach (var given in content.Items())
        {
            if (!Translate(given).TryGet(out var part, out var error))
            {
                return Faults.Under($"{field}[{parts.Count}]", error);
            }

            foreach (var mark in FieldFilter.CacheMarks.Where(mark => given.Get(mark).Exists()))
            {
                part[mark] = given.Get(mark).Node();
            }

            parts.Add(part);
        }

        return parts;
    }

    public static JsonObject Text(JsonNode? text) => new() { ["type"] = "text", ["text"] = text };

    public static bool IsText(JsonObject part) => part.ContainsKey("text");

    /// <summary>Plain text becomes one string, which every provider takes in every role.</summary>
    public static JsonNode Join(List<JsonObject> parts) =>
        !parts.TrueForAll(part => IsText(part) && part.Count == 2) ? parts.ToJsonArray()
        : parts is [var only] ? Detached(only)
        : string.Join("\n\n", parts.Select(part => (string?)part["text"]));

    // A clone would copy the text.
    private static JsonNode Detached(JsonObject part) =>
        part["text"]!.AsValue().TryGetValue<JsonElement>(out var given) ? given.Node()! : part["text"]!.DeepClone();

    private static Result<JsonObject> Translate(JsonElement part) =>
        part.Get("type").Text() switch
        {
            "input_text" or "output_text" or "text" => TextIn(part, "text"),
            "refusal" => TextIn(part, "refusal"),
            "input_image" when part.Get("image_url").IsText() => Image(part),
            "input_image" => part.Get("file_id").IsText() ? File(part) : Faults.At("image_url", "must be a URL or a data URL, as text."),
            "input_file" when part.Get("file_data").Or(part.Get("file_id")).IsText() => File(part),
            "input_file" when part.Get("file_url").Exists() => Faults.At(
                "file_url",
                "is not fetched by the router. Send the file in 'file_data'."
            ),
            "input_file" => Faults.At("file_data", "must hold the file, as a data URL."),
            "input_audio" when part.Get("input_audio").IsObject() => Wrapped("input_audio", part.Get("input_audio").Editable()),
            _ => Faults.At("type", "must be input_text, input_image, input_file, input_audio, output_text or refusal."),
        };

    private static Result<JsonObject> TextIn(JsonElement part, string field) =>
        part.Get(field).IsText() ? Text(part.Get(field).Node()) : Faults.At(field, "must be text.");

    // The chat format's finest detail is `high`.
    private static JsonObject Image(JsonElement part) =>
        Wrapped(
            "image_url",
            new()
            {
                ["url"] = part.Get("image_url").Node(),
                ["detail"] = part.Get("detail").Text() switch
                {
                    "auto" => null,
                    "original" => "high",
                    var detail => detail,
                },
            }
        );

    private static JsonObject File(JsonElement part) =>
        Wrapped(
            "file",
            new()
            {
                ["filename"] = part.Get("filename").Node(),
                ["file_data"] = part.Get("file_data").Node(),
                ["file_id"] = part.Get("file_id").Node(),
            }
        );

    private static JsonObject Wrapped(string type, JsonObject value) => new() { ["type"] = type, [type] = value.Trimmed() };
}
