namespace FunctionsRouter.Core.Privacy;

/// <summary>Puts values back in the text and tool input of Claude's own events. Its blocks come one after another, so one text is held at most.</summary>
internal sealed class ClaudeDeltas(Placeholders placeholders, bool textIsJson)
{
    private JsonElement _last;
    private string _held = "";

    /// <summary>The delta for what is held, if this event ends its block.</summary>
    public JsonElement? ReleasedBy(JsonElement next)
    {
        if (_held.Length == 0 || next.Get("type").Text() is "content_block_delta" or "ping")
        {
            return null;
        }

        (var held, _held) = (_held, "");
        return LastWith(placeholders.Restore(held, inJson: false) ?? held);
    }

    /// <summary>Null if the event is no such delta.</summary>
    public JsonElement? Restore(JsonElement next)
    {
        if (FieldOf(next) is not { } field)
        {
            return null;
        }

        _last = next;
        (var ready, _held) = placeholders.Split(_held + next.Get("delta").Get(field).Text(), inJson: textIsJson || field != "text");
        return LastWith(ready);
    }

    private static string? FieldOf(JsonElement json) => Array.Find(["text", "partial_json"], name => json.Get("delta").Get(name).IsText());

    private JsonElement LastWith(string text)
    {
        var (json, delta) = (_last.Editable(), _last.Get("delta").Editable());
        (delta[FieldOf(_last)!], json["delta"]) = (text, delta);
        return RouterJson.Element(json);
    }
}
