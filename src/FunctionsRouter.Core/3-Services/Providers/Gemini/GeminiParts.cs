using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads the parts of Gemini's answers that are not text.</summary>
internal static class GeminiParts
{
    public static ToolCall ReadCall(JsonElement part)
    {
        var call = part.Get("functionCall");
        var signature = part.Get("thoughtSignature");
        return new(null, call.Get("id").Text(), call.Get("name").Text(), call.Get("args").ToString())
        {
            ProviderState = signature.IsText() ? signature.GetRawText() : null,
            Source = new ExtraFields()
                .Copy(part, "functionCall", "thoughtSignature", "text", "thought")
                .Copy(call, "id", "name", "args")
                .Take(),
        };
    }

    /// <summary>Adds pictures, audio, and parts of other kinds such as code that Gemini ran.</summary>
    public static void AddUnread(List<JsonElement> parts, ExtraFields message)
    {
        var audio = new FieldJoiner([], addsUp: true);
        foreach (var part in parts.Where(part => !part.Get("functionCall").Exists()))
        {
            // A picture among the thoughts is a draft, and not the answer.
            var inline = part.Get("thought").IsTrue() ? default : part.Get("inlineData");
            var type = inline.Get("mimeType").Text() ?? "";
            var isImage = type.StartsWith("image/", StringComparison.Ordinal);
            var isAudio = type.StartsWith("audio/", StringComparison.Ordinal);
            if (isImage)
            {
                message.AddImage($"data:{type};base64,{inline.Get("data").Text()}");
            }
            else if (isAudio)
            {
                // Gemini keeps no audio for later turns, so there is no id to refer to.
                audio.Add(
                    RouterJson.Element(
                        new
                        {
                            id = "",
                            data = inline.Get("data").Text(),
                            transcript = "",
                            expires_at = 0,
                            mime_type = type,
                        }
                    )
                );
            }

            var rest =
                isImage || isAudio
                    ? ExtraFields.Others(part, "thought", "thoughtSignature", "text", "inlineData")
                    : ExtraFields.Others(part, "thought", "thoughtSignature", "text");
            if (rest.Exists())
            {
                message.AddBlock(rest.Node());
            }
        }

        message.Set("audio", audio.Joined().Node());
    }
}
