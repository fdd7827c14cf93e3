using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads a message whose content or reasoning is not a plain string.</summary>
internal static class OpenAIContent
{
    /// <summary>Cloudflare gives a JSON answer as an object, and not as its text.</summary>
    public static string? Text(JsonElement content) =>
        content.IsArray() ? string.Concat(content.Items().Select(part => part.Text() ?? part.Get("text").Text()))
        : content.IsObject() ? content.GetRawText()
        : content.Text();

    /// <summary>From the first place that has any, since providers repeat it. Mistral puts it among the parts of the content.</summary>
    public static string? Reasoning(JsonElement message)
    {
        if (message.Get("reasoning_content").Text() is { Length: > 0 } named)
        {
            return named;
        }

        if (message.Get("reasoning").Text() is { Length: > 0 } shortNamed)
        {
            return shortNamed;
        }

        var (content, details) = (message.Get("content"), message.Get("reasoning_details"));
        return content.IsArray() ? string.Concat(content.Items().Select(part => Text(part.Get("thinking"))))
            : details.IsArray() ? string.Concat(details.Items().Select(detail => detail.Get("text").Or(detail.Get("summary")).Text()))
            : null;
    }

    /// <summary>The message's further fields, and the parts of its content that are neither text nor thinking.</summary>
    public static JsonElement WithOtherParts(JsonElement message)
    {
        var fields = new ExtraFields().Copy(message, OwnFields.Message);
        foreach (var part in message.Get("content").Items())
        {
            if (part.Get("image_url").Get("url").Or(part.Get("image_url")).Text() is { } url)
            {
                fields.AddImage(url);
            }
            else if (part.HasOthers("type", "text", "thinking", "closed"))
            {
                fields.AddBlock(part.Node());
            }
        }

        return fields.Take();
    }
}
