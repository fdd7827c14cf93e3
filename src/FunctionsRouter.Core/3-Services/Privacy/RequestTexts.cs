using System.Text.Json;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Json;

namespace FunctionsRouter.Core.Privacy;

/// <summary>Visits all of a request that a provider could be sent, in the same order each time.</summary>
internal static class RequestTexts
{
    public static ModelRequest Edit(ModelRequest request, TextEdit edit)
    {
        var edited = request switch
        {
            ChatRequest chat => Edit(chat.Messages, edit) is { } messages ? chat with { Messages = messages } : chat,
            EmbeddingRequest embedding => JsonTexts.Edit(embedding.Input, edit) is { } input ? Like(request, new EmbeddingRequest(input)) : request,
            ImageRequest image => JsonTexts.Edit(image.Prompt, edit) is { } prompt ? Like(request, new ImageRequest(prompt)) : request,
            _ => throw new NotSupportedException($"The texts of a {request.GetType().Name} are not known."),
        };
        var parameters = Edit(request.Parameters, edit);
        var headers = request.Headers?.ToDictionary(header => header.Key, header => edit(header.Value, header.Key) ?? header.Value);
        var native = request.Native is { } given ? Edit(given, edit) : null;
        return parameters is null && headers is null && native is null
            ? edited
            : edited with { Parameters = parameters ?? request.Parameters, Headers = headers, Native = native ?? request.Native };
    }

    private static ModelRequest Like(ModelRequest old, ModelRequest made) =>
        made with { Model = old.Model, Options = old.Options, Parameters = old.Parameters, Headers = old.Headers, Withheld = old.Withheld };

    private static Message[]? Edit(IReadOnlyList<Message> messages, TextEdit edit)
    {
        Message[]? edited = null;
        for (var i = 0; i < messages.Count; i++)
        {
            if (JsonTexts.Edit(messages[i].Json, edit) is { } json)
            {
                (edited ??= [.. messages])[i] = new(json);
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

    // The translation is edited alike, since its messages are compared with those that are sent. The router's options are not sent.
    private static NativeRequest? Edit(NativeRequest native, TextEdit edit)
    {
        var fields = new Dictionary<string, JsonElement>();
        foreach (var field in native.Body.Fields().Where(field => !field.NameEquals("router")))
        {
            fields[field.Name] = field.Value;
        }

        return Edit(fields, edit) is { } body
            ? native with { Body = RouterJson.Element(body), Translated = (ChatRequest)Edit(native.Translated, edit) }
            : null;
    }
}
