using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Functions.Http;

namespace FunctionsRouter.Functions.Formats.Messages;

/// <summary>Anthropic's Messages.</summary>
internal sealed class MessagesFormat(Call call) : IStreamingFormat
{
    private readonly MessagesReader _reader = new();
    private ChatRequest _request = null!;
    private MessageWriter _writer = null!;
    private BlockEvents? _blocks;
    private BlockQueue? _queue;

    public ValueTask<Result<ModelRequest>> ReadAsync(JsonElement body)
    {
        _writer = new(call.Context, body, _reader.Tools);
        return new(
            _reader.Read(body, call.Header(AnthropicAdapter.VersionHeader), generates: true).Then<ModelRequest>(chat => _request = chat)
        );
    }

    public ReadOnlyMemory<byte> Render(Answer answer, DateTimeOffset now) =>
        RoutedBody.Of(call.Context, answer, now, writer => WriteFields(writer, _writer.Whole(answer)));

    public void WritePiece(EventWriter events, Reply piece, string model)
    {
        if (piece.NativeMessage.Exists())
        {
            return;
        }

        var type = piece.NativeEvent.Get("type").Text();
        if (type == "message_start")
        {
            Start(events, piece.NativeEvent.Get("message").Editable()).Restart();
        }
        else if (type is null)
        {
            QueueFor(events, model).Add(piece.First);
        }
        else if (!type.AsSpan().ContainsAny('\r', '\n') && (_blocks is not null || type != "ping"))
        {
            (_blocks ?? StartTranslated(events, model)).Relay(piece.NativeEvent);
        }
    }

    public void WriteEnd(EventWriter events, Answer answer, DateTimeOffset now)
    {
        Utf8JsonWriter ending;
        if (answer.Closing is { NativeEvent.ValueKind: JsonValueKind.Object } native)
        {
            (_blocks ?? StartTranslated(events, answer.Routed.Model)).Stop();
            ending = events.Begin("message_delta");
            ending.WriteOthers(native.NativeEvent, "type", "router");
        }
        else if (answer.Closing is { } closing && !answer.Reply.NativeMessage.Exists())
        {
            var queue = QueueFor(events, answer.Routed.Model);
            queue.Add(closing.First);
            queue.End();
            ending = BeginEnding(events, _writer.Ending(answer));
        }
        else
        {
            ending = Replay(events, RouterJson.Element(_writer.Whole(answer)));
        }

        ending.WriteRouterField(call.Context, answer, now);
        events.End();
        events.Begin("message_stop");
        events.End();
    }

    public void WriteError(EventWriter events, RouterError error)
    {
        var envelope = MessagesErrors.Envelope(error, call.Context);
        envelope.Remove("type");
        WriteFields(events.Begin("error"), envelope);
        events.End();
    }

    // The first event must be message_start, and that waits for the model.
    public void WriteHeartbeat(EventWriter events) =>
        events.WriteRaw(_blocks is null ? ": waiting\n\n"u8 : "event: ping\ndata: {\"type\":\"ping\"}\n\n"u8);

    private static void WriteFields(Utf8JsonWriter writer, JsonObject json)
    {
        foreach (var (name, value) in json)
        {
            writer.Write(name, value);
        }
    }

    private static Utf8JsonWriter BeginEnding(EventWriter events, JsonObject message)
    {
        var writer = events.Begin("message_delta");
        writer.WriteStartObject("delta");
        foreach (var (name, value) in message.Where(field => field.Key.StartsWith("stop_", StringComparison.Ordinal)))
        {
            writer.Write(name, value);
        }

        writer.WriteEndObject();
        foreach (var (name, value) in message.Where(field => field.Key is "usage" or "provider_fields"))
        {
            writer.Write(name, value);
        }

        return writer;
    }

    private Utf8JsonWriter Replay(EventWriter events, JsonElement message)
    {
        var empty = message.Editable();
        (empty["content"], empty["stop_reason"], empty["stop_sequence"]) = (new JsonArray(), null, null);
        var blocks = Start(events, empty);
        foreach (var block in message.Get("content").Items())
        {
            blocks.Replay(block);
        }

        return BeginEnding(events, message.Editable());
    }

    private BlockQueue QueueFor(EventWriter events, string model) => _queue ??= new(_blocks ?? StartTranslated(events, model), _writer);

    // Other vendors report usage only at the end, where it replaces this estimate.
    private BlockEvents StartTranslated(EventWriter events, string model) =>
        Start(events, _writer.Empty(model, new(_request.Size.Estimate, 0)));

    /// <summary>A stream starts once, even if another model takes over.</summary>
    private BlockEvents Start(EventWriter events, JsonObject message)
    {
        if (_blocks is null)
        {
            _blocks = new(events);
            events.Begin("message_start").Write("message", message);
            events.End();
        }

        return _blocks;
    }
}
