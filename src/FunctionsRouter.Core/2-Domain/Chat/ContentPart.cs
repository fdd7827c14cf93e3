namespace FunctionsRouter.Core.Chat;

internal enum PartKind
{
    Text,
    Image,
    File,
    Audio,

    /// <summary>A model's earlier thinking, which some clients keep among the content.</summary>
    Reasoning,
    Other,
}

/// <param name="Value">The text, the image's URL, or the file's or sound's data.</param>
/// <param name="Json">The whole part; undefined when the content was a plain string.</param>
internal readonly record struct ContentPart(PartKind Kind, JsonElement Value, JsonElement Json)
{
    public bool IsInline => Value.Raw().StartsWith("\"data:"u8);

    public static ContentPart From(JsonElement part) =>
        part.Get("type").Text() switch
        {
            "text" or "refusal" => new(PartKind.Text, part.Get("text").Or(part.Get("refusal")), part),
            "image_url" => new(PartKind.Image, part.Get("image_url").Get("url").Or(part.Get("image_url")), part),
            "file" => new(PartKind.File, part.Get("file").Get("file_data"), part),
            "input_audio" => new(PartKind.Audio, part.Get("input_audio").Get("data"), part),
            "thinking" or "redacted_thinking" or "reasoning" => new(PartKind.Reasoning, default, part),
            _ => new(PartKind.Other, default, part),
        };

    /// <summary>Splits a data URL. A file may also come as bare base64, and is then a PDF.</summary>
    public (string MediaType, string Base64) InlineData()
    {
        var url = Value.Text() ?? "";
        var comma = url.IndexOf(',');
        return IsInline && comma > 0 ? (url["data:".Length..comma].Split(';')[0], url[(comma + 1)..]) : ("application/pdf", url);
    }
}
