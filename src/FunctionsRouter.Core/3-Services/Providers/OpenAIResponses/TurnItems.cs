using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers;

/// <summary>Turns a chat message into input items. What led up to a call returns from the call's id, in the order that it came.</summary>
internal static class TurnItems
{
    public static IEnumerable<JsonElement> Of(Turn turn) => Build(turn).Select(item => RouterJson.Element(item.Trimmed()));

    private static List<JsonObject> Build(Turn turn)
    {
        var message = turn.Message;
        if (message.IsAssistant)
        {
            return OfAssistant(turn);
        }

        var content = message.Content.IsArray() ? message.Parts().Select(Part).ToJsonArray() : message.Content.Node();
        content = content is null or JsonArray { Count: 0 } ? "" : content;
        return message.IsToolResult
            ?
            [
                new()
                {
                    ["type"] = "function_call_output",
                    ["call_id"] = turn.Answers?.Id,
                    ["output"] = content,
                },
            ]
            : [new() { ["role"] = message.Role.Node(), ["content"] = content }];
    }

    private static List<JsonObject> OfAssistant(Turn turn)
    {
        var items = new List<JsonObject>();
        var text = turn.Message.IsBlank ? null : turn.Message.Text();
        foreach (var call in turn.Calls)
        {
            foreach (var earlier in call.State.Get("before").Items())
            {
                if (earlier.Get("type").Is("reasoning"))
                {
                    items.Add(earlier.Editable());
                }
                else if (text is not null)
                {
                    items.Add(Said(text, earlier.Get("phase"), earlier.Get("id").Text()));
                    text = null;
                }
            }

            items.Add(
                new()
                {
                    ["type"] = "function_call",
                    ["id"] = call.State.Get("id").Text(),
                    ["call_id"] = call.Id,
                    ["name"] = call.Name,
                    ["arguments"] = call.Arguments.GetRawText(),
                }
            );
        }

        return text is null ? items : [Said(text, turn.Message.Json.Get("phase"), id: null), .. items];
    }

    private static JsonObject Said(string text, JsonElement phase, string? id) =>
        id is null
            ? new()
            {
                ["role"] = "assistant",
                ["content"] = text,
                ["phase"] = phase.Text(),
            }
            : new()
            {
                ["type"] = "message",
                ["id"] = id,
                ["role"] = "assistant",
                ["status"] = "completed",
                ["phase"] = phase.Text(),
                ["content"] = new JsonArray(
                    new JsonObject
                    {
                        ["type"] = "output_text",
                        ["text"] = text,
                        ["annotations"] = new JsonArray(),
                        ["logprobs"] = new JsonArray(),
                    }
                ),
            };

    private static JsonObject Part(ContentPart part) =>
        part.Kind switch
        {
            PartKind.Image => new()
            {
                ["type"] = "input_image",
                ["image_url"] = part.Value.Node(),
                ["detail"] = part.Json.Get("image_url").Get("detail").Text() ?? "auto",
            },
            PartKind.File => File(part),
            _ => new() { ["type"] = "input_text", ["text"] = part.Value.Node() },
        };

    // Inline data must be a data URL, and have a name.
    private static JsonObject File(ContentPart part)
    {
        var (file, hasData) = (part.Json.Get("file"), part.Value.IsText());
        return new JsonObject
        {
            ["type"] = "input_file",
            ["file_id"] = hasData ? null : file.Get("file_id").Node(),
            ["filename"] = hasData ? file.Get("filename").Text() ?? "document.pdf" : null,
            ["file_data"] = hasData && !part.IsInline ? $"data:application/pdf;base64,{part.Value.Text()}" : part.Value.Node(),
        }.Trimmed();
    }
}
