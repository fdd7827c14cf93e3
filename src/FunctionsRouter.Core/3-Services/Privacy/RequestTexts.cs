using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Privacy;

/// <summary>Visits all of a request that a provider could be sent, in the same order each time.</summary>
internal static class RequestTexts
{
    public static ModelRequest Edit(ModelRequest request, TextEdit edit)
    {
        var edited = request switch
        {
            ChatRequest chat => Edit(chat, edit),
            EmbeddingRequest embedding => JsonTexts.Edit(embedding.Input, edit) is { } input
                ? Like(request, new EmbeddingRequest(input))
                : request,
            ImageRequest image => JsonTexts.Edit(image.Prompt, edit) is { } prompt ? Like(request, new ImageRequest(prompt)) : request,
            _ => throw new NotSupportedException($"The texts of a {request.GetType().Name} are not known."),
        };
        var parameters = Edit(request.Parameters, edit);
        var headers = request.Headers is { Count: > 0 } given
            ? given.ToDictionary(header => header.Key, header => edit(header.Value, header.Key) ?? header.Value)
            : null;
        return parameters is null && headers is null
            ? edited
            : edited with
            {
                Parameters = parameters ?? request.Parameters,
                Headers = headers,
            };
    }

    // A format's own copy of the messages is edited alike, since it is compared with those that are sent.
    private static ChatRequest Edit(ChatRequest chat, TextEdit edit)
    {
        var edited = Edit(chat.Messages, edit) is { } messages ? chat with { Messages = messages } : chat;
        if (chat.Native is { } native && Edit(native.Body, edit) is var body && (body is not null || !ReferenceEquals(edited, chat)))
        {
            edited = edited with
            {
                Native = native with { Body = body ?? native.Body, Translated = (ChatRequest)Edit((ModelRequest)native.Translated, edit) },
            };
        }

        if (
            chat.Original is { } original
            && (Edit(original.Fields, edit), Edit(original.Items, edit)) is var (fields, items)
            && (fields is not null || items is not null || !ReferenceEquals(edited, chat))
        )
        {
            var same = JsonTexts.Edit(original.Messages, edit) ?? original.Messages;
            var tools = Edit(original.HostedTools, edit) ?? original.HostedTools;
            edited = edited with
            {
                Original = original with
                {
                    Fields = fields ?? original.Fields,
                    Items = items ?? original.Items,
                    Messages = same,
                    HostedTools = tools,
                },
            };
        }

        return edited;
    }

    private static ModelRequest Like(ModelRequest old, ModelRequest made) =>
        made with
        {
            Model = old.Model,
            Options = old.Options,
            Parameters = old.Parameters,
            Headers = old.Headers,
            Withheld = old.Withheld,
        };

    private static Message[]? Edit(IReadOnlyList<Message> messages, TextEdit edit) =>
        Edit(messages.Select(message => message.Json).ToList(), edit)?.Select(json => new Message(json)).ToArray();

    private static JsonElement[]? Edit(IReadOnlyList<JsonElement> items, TextEdit edit)
    {
        JsonElement[]? edited = null;
        for (var i = 0; i < items.Count; i++)
        {
            if (JsonTexts.Edit(items[i], edit) is { } json)
            {
                (edited ??= [.. items])[i] = json;
            }
        }

        return edited;
    }

    private static Dictionary<string, JsonElement>? Edit(IReadOnlyDictionary<string, JsonElement> fields, TextEdit edit)
    {
        Dictionary<string, JsonElement>? edited = null;
        foreach (var (name, value) in fields)
        {
            var (newName, newValue) = (edit(name, default), JsonTexts.Edit(value, edit, name));
            if (newName is not null || newValue is not null)
            {
                (edited ??= new(fields)).Remove(name);
                edited[newName ?? name] = newValue ?? value;
            }
        }

        return edited;
    }

    // The router's options and its name for the model are not sent.
    private static JsonElement? Edit(JsonElement nativeBody, TextEdit edit)
    {
        JsonObject? edited = null;
        foreach (var field in nativeBody.Fields().Where(field => !field.IsAmong("router", "model")))
        {
            var (name, value) = (edit(field.Name, default), JsonTexts.Edit(field.Value, edit, field.Name));
            if (name is not null || value is not null)
            {
                (edited ??= nativeBody.Editable()).Remove(field.Name);
                edited[name ?? field.Name] = (value ?? field.Value).Node();
            }
        }

        return edited is null ? null : RouterJson.Element(edited);
    }
}
