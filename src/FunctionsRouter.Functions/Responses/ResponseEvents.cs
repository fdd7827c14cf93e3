using FunctionsRouter.Core.Responses;
using FunctionsRouter.Functions.Formats;

namespace FunctionsRouter.Functions.Responses;

/// <summary>Writes the events of one response. Each item is opened, filled and closed before the next begins.</summary>
/// <param name="after">Events up to this number are counted and not written, for a caller who has them.</param>
internal sealed class ResponseEvents(EventWriter events, int after = -1)
{
    private int _sequence;
    private int _index;
    private ItemShape? _open;
    private int _sentText;
    private int _sentLogprobs;

    public void WriteResponse(string type, Action<Utf8JsonWriter> write) =>
        Write(
            $"response.{type}",
            writer =>
            {
                writer.WritePropertyName("response");
                write(writer);
            }
        );

    /// <summary>Writes what is new in the items. One that follows an unfinished call waits for it.</summary>
    public void Advance(IReadOnlyList<OutputItem> items)
    {
        while (_index < items.Count)
        {
            var item = items[_index];
            _open ??= Open(item.ToJson(ResponseStatus.InProgress));
            if (item.Type is not ItemTypes.CustomCall && item.Text.Length > _sentText)
            {
                Delta(item.Text.ToString(_sentText, item.Text.Length - _sentText), item.Logprobs.Skip(_sentLogprobs));
            }

            if (_index == items.Count - 1 || item.MayGrow)
            {
                return;
            }

            Close(item.Close());
        }
    }

    /// <summary>Writes the rest of a finished output.</summary>
    public void Complete(IEnumerable<JsonElement> output)
    {
        foreach (var item in output.Skip(_index))
        {
            _open ??= Open(item);
            Close(item);
        }
    }

    /// <summary>OpenAI's clients look for the cause at the top, and those of Open Responses under `error`.</summary>
    public void WriteError(JsonElement error) =>
        Write(
            "error",
            writer =>
            {
                writer.WriteString("code", error.Get("code").Text());
                writer.WriteString("message", error.Get("message").Text());
                writer.WriteString("param", error.Get("param").Text());
                writer.Write("error", error);
            }
        );

    private ItemShape Open(JsonElement item)
    {
        var shape = ItemShape.Of(item);
        WriteItem("added", shape.Emptied(item));
        if (shape.Part is not null)
        {
            WriteInPart(shape, $"{shape.Part}.added", writer => writer.Write("part", shape.EmptiedPart(item)));
        }

        return shape;
    }

    private void Delta(string text, IEnumerable<JsonElement> logprobs)
    {
        if (_open!.Text is null || text.Length == 0)
        {
            return;
        }

        _sentText += text.Length;
        var tokens = logprobs.ToList();
        _sentLogprobs += tokens.Count;
        WriteInPart(
            _open,
            $"{_open.Text}.delta",
            writer =>
            {
                writer.WriteString("delta", text);
                if (_open.HasLogprobs)
                {
                    writer.Write("logprobs", tokens.Select(token => OutputItem.Logprob(token, isTop: false)));
                }
            }
        );
    }

    private void Close(JsonElement item)
    {
        var shape = _open!;
        var part = shape.PartOf(item);
        if (shape.Text is not null)
        {
            var text = part.Get(shape.Field).ToString();
            Delta(text[_sentText..], part.Get("logprobs").Items().Skip(_sentLogprobs));
            foreach (var (at, annotation) in part.Get("annotations").Items().Index())
            {
                WriteInPart(
                    shape,
                    "output_text.annotation.added",
                    writer =>
                    {
                        writer.WriteNumber("annotation_index", at);
                        writer.Write("annotation", annotation);
                    }
                );
            }

            WriteInPart(
                shape,
                $"{shape.Text}.done",
                writer =>
                {
                    writer.WriteString(shape.Field, text);
                    writer.WriteIfAny("name", item.Get("name").Text());
                    if (shape.HasLogprobs)
                    {
                        writer.Write("logprobs", part.Get("logprobs"));
                    }
                }
            );
        }

        if (shape.Part is not null)
        {
            WriteInPart(shape, $"{shape.Part}.done", writer => writer.Write("part", part));
        }

        WriteItem("done", item.Node());
        (_open, _index, _sentText, _sentLogprobs) = (null, _index + 1, 0, 0);
    }

    private void WriteItem(string step, JsonNode? item) =>
        Write(
            $"response.output_item.{step}",
            writer =>
            {
                writer.WriteNumber("output_index", _index);
                writer.Write("item", item);
            }
        );

    private void WriteInPart(ItemShape shape, string type, Action<Utf8JsonWriter> write) =>
        Write(
            $"response.{type}",
            writer =>
            {
                writer.WriteString("item_id", shape.Id);
                writer.WriteNumber("output_index", _index);
                if (shape.IndexName is { } name)
                {
                    writer.WriteNumber(name, 0);
                }

                write(writer);
            }
        );

    private void Write(string type, Action<Utf8JsonWriter> write)
    {
        if (_sequence > after)
        {
            var writer = events.Begin(type);
            writer.WriteNumber("sequence_number", _sequence);
            write(writer);
            events.End();
        }

        _sequence++;
    }
}
