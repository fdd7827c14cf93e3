using System.Buffers;
using System.Text;

namespace FunctionsRouter.Functions.Formats;

/// <summary>Writes server-sent events straight into a response's buffer.</summary>
internal sealed class EventWriter(IBufferWriter<byte> body) : IDisposable
{
    private readonly Utf8JsonWriter _json = new(Stream.Null, RouterJson.WriterOptions);

    /// <summary>Opens an event's JSON object, for the caller to fill before <see cref="End"/>.</summary>
    /// <param name="type">Written both as the event's name and as the object's `type`.</param>
    public Utf8JsonWriter Begin(string? type = null)
    {
        if (type is not null)
        {
            body.Write("event: "u8);
            Encoding.UTF8.GetBytes(type, body);
            body.Write("\n"u8);
        }

        body.Write("data: "u8);
        _json.Reset(body);
        _json.WriteStartObject();
        _json.WriteIfAny("type", type);
        return _json;
    }

    public void End()
    {
        _json.WriteEndObject();
        _json.Flush();
        body.Write("\n\n"u8);
    }

    public void WriteDone() => WriteRaw("data: [DONE]\n\n"u8);

    public void WriteRaw(ReadOnlySpan<byte> lines) => body.Write(lines);

    public void Dispose() => _json.Dispose();
}
