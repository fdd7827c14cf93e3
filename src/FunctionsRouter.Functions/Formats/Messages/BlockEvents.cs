namespace FunctionsRouter.Functions.Formats.Messages;

/// <summary>Writes the events of one stream's content blocks. Their indexes keep rising when another model takes over.</summary>
internal sealed class BlockEvents(EventWriter events)
{
    private int _started;
    private int _offset;

    /// <summary>The type of the block that has started and not stopped.</summary>
    public string? Open { get; private set; }

    public void Start(JsonObject block)
    {
        Stop();
        _started++;
        Open = block["type"]?.ToString() ?? "";
        Begin("content_block_start").Write("content_block", block);
        events.End();
    }

    /// <summary>Adds text, thinking or a call's arguments, whichever is open.</summary>
    public void Add(string text)
    {
        var (type, field) = Open switch
        {
            "text" => ("text_delta", "text"),
            "thinking" => ("thinking_delta", "thinking"),
            _ => ("input_json_delta", "partial_json"),
        };
        WriteDelta(type, field, text);
    }

    public void Stop()
    {
        if (Open is not null)
        {
            Open = null;
            Begin("content_block_stop");
            events.End();
        }
    }

    /// <summary>A block that is whole already. Clients take text and arguments only from deltas.</summary>
    public void Replay(JsonElement block)
    {
        var empty = block.Editable();
        var type = block.Get("type").Text();
        var added =
            type is "text" or "thinking" ? block.Get(type).Text()
            : block.Get("input").IsObject() ? block.Get("input").GetRawText()
            : null;
        var signature = type == "thinking" ? block.Get("signature").Text() : null;
        if (added is not null)
        {
            empty[type is "text" or "thinking" ? type : "input"] = type is "text" or "thinking" ? "" : new JsonObject();
        }

        if (signature is not null)
        {
            empty["signature"] = "";
        }

        Start(empty);
        if (added is not null)
        {
            Add(added);
        }

        if (!string.IsNullOrEmpty(signature))
        {
            WriteDelta("signature_delta", "signature", signature);
        }

        Stop();
    }

    /// <summary>The events that follow are of a new answer, which numbers its blocks from zero.</summary>
    public void Restart()
    {
        Stop();
        _offset = _started;
    }

    /// <summary>One of Claude's own events.</summary>
    public void Relay(JsonElement given)
    {
        var type = given.Get("type").GetString()!;
        var index = given.Get("index").Count() + _offset;
        if (type == "content_block_start")
        {
            (_started, Open) = (index + 1 ?? _started + 1, given.Get("content_block").Get("type").ToString());
        }
        else if (type == "content_block_stop")
        {
            Open = null;
        }

        var writer = events.Begin(type);
        if (index is not null)
        {
            writer.WriteNumber("index", index.Value);
        }

        writer.WriteOthers(given, "type", "index");
        events.End();
    }

    private void WriteDelta(string type, string field, string text)
    {
        var writer = Begin("content_block_delta");
        writer.WriteStartObject("delta");
        writer.WriteString("type", type);
        writer.WriteString(field, text);
        writer.WriteEndObject();
        events.End();
    }

    private Utf8JsonWriter Begin(string type)
    {
        var writer = events.Begin(type);
        writer.WriteNumber("index", _started - 1);
        return writer;
    }
}
