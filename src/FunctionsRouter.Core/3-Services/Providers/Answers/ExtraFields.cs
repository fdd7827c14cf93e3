using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers;

/// <summary>Collects, in OpenAI's form, the parts of a provider's answer that <see cref="Choice"/> has no property for.</summary>
internal sealed class ExtraFields
{
    private JsonObject? _fields;

    /// <summary>The members of <paramref name="json"/> that hold something, without the <paramref name="known"/>.</summary>
    public static JsonElement Others(JsonElement json, params ReadOnlySpan<string> known) =>
        json.HasOthers(known) ? new ExtraFields().Copy(json, known).Take() : default;

    public ExtraFields Copy(JsonElement json, params ReadOnlySpan<string> known)
    {
        foreach (var field in json.Fields())
        {
            if (!field.IsAmong(known) && !field.Value.IsBlank())
            {
                Set(field.Name, field.Value.Node());
            }
        }

        return this;
    }

    public ExtraFields Set(string name, JsonNode? value)
    {
        if (value is not null)
        {
            (_fields ??= [])[name] = value;
        }

        return this;
    }

    public void AddImage(string url) =>
        Append(
            "images",
            new JsonObject
            {
                ["type"] = "image_url",
                ["image_url"] = new JsonObject { ["url"] = url },
            }
        );

    /// <summary>A part of the content that OpenAI's format has no place for, as the provider wrote it.</summary>
    public void AddBlock(JsonNode? block) => Append("content_blocks", block);

    /// <summary>A citation as the provider wrote it.</summary>
    public void AddCitation(JsonNode? citation) => Append("citations", citation);

    /// <summary>OpenAI's annotation, which only a source with an address can have. The range counts characters of the content.</summary>
    public void AddLink(string? url, string? title, int start, int end)
    {
        if (url is not null)
        {
            var link = new JsonObject
            {
                ["url"] = url,
                ["title"] = title ?? "",
                ["start_index"] = start,
                ["end_index"] = end,
            };
            Append("annotations", new JsonObject { ["type"] = "url_citation", ["url_citation"] = link });
        }
    }

    /// <summary>Gives what has been collected, if anything, and starts afresh.</summary>
    public JsonElement Take()
    {
        var taken = _fields is null ? default : RouterJson.Element(_fields);
        _fields = null;
        return taken;
    }

    private void Append(string name, JsonNode? item)
    {
        if (_fields?[name] is JsonArray list)
        {
            list.Add(item);
        }
        else
        {
            Set(name, new JsonArray(item));
        }
    }
}
