using System.Text;

namespace FunctionsRouter.Core.Providers;

/// <summary>
/// Presents Converse's binary stream as server-sent events, so that it is read as every other provider's is.
/// An event becomes `{"its type": its payload}`, and an exception or a damaged frame becomes an error, which ends the stream.
/// </summary>
internal sealed class BedrockEvents(Stream frames) : ReadOnlyStream
{
    private ReadOnlyMemory<byte> _unread;

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (_unread.IsEmpty)
        {
            _unread = await AwsFrame.ReadAsync(frames, cancellationToken) switch
            {
                ({ } frame, _) => Translate(frame),
                (_, { } fault) => Error(502, $"The provider's stream {fault}."),
                _ => [],
            };
        }

        var taken = Math.Min(buffer.Length, _unread.Length);
        _unread[..taken].CopyTo(buffer);
        _unread = _unread[taken..];
        return taken;
    }

    private static byte[] Translate(AwsFrame frame)
    {
        string? Header(string name) => frame.Headers.GetValueOrDefault(name);

        if (Header(":message-type") is not ("exception" or "error"))
        {
            return Event(Header(":event-type") ?? "", frame.Payload.IsEmpty ? "{}"u8 : frame.Payload.Span);
        }

        var name = Header(":exception-type") ?? Header(":error-code") ?? "error";
        var said = JsonText.ParseOrNothing(Encoding.UTF8.GetString(frame.Payload.Span));
        return Error(StatusOf(name), said.Get("message").Or(said.Get("Message")).Text() ?? Header(":error-message") ?? name);
    }

    /// <summary>The status that the exception has when it comes before the stream.</summary>
    private static int StatusOf(string exception) =>
        exception.ToLowerInvariant() switch
        {
            "throttlingexception" or "modelnotreadyexception" => 429,
            "validationexception" => 400,
            "accessdeniedexception" => 403,
            _ => 500,
        };

    private static byte[] Error(int status, string message) =>
        Event(
            "error",
            new JsonObject { ["message"] = message, ["status_code"] = status }
                .ToBytes()
                .Span
        );

    private static byte[] Event(string type, ReadOnlySpan<byte> json)
    {
        byte[] line = [.. "data: {\""u8, .. JsonEncodedText.Encode(type).EncodedUtf8Bytes, .. "\":"u8, .. json, .. "}\n\n"u8];

        // JSON may have line breaks between its values, and they would end the event.
        line.AsSpan(..^2).Replace((byte)'\n', (byte)' ');
        line.AsSpan().Replace((byte)'\r', (byte)' ');
        return line;
    }
}
