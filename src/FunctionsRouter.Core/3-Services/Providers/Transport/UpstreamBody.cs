using System.Net.ServerSentEvents;
using System.Text;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads a provider's response as JSON documents, within a size limit and with the key masked.</summary>
internal sealed class UpstreamBody(Stream inner, string? key) : ReadOnlyStream
{
    private const int MaxBytes = 64 * 1024 * 1024;
    private const int MaxErrorBytes = 64 * 1024;

    private readonly byte[]? _keyBytes = Secrets.SearchBytes(key);
    private ReadOnlyMemory<byte> _peeked;
    private long _read;
    private bool _ended;

    public override long Position
    {
        get => _read;
        set => throw new NotSupportedException();
    }

    /// <summary>Judged by the first byte, because content types mislead, and an error may come as plain JSON where a stream was asked for.</summary>
    public async ValueTask<bool> IsEventStreamAsync(CancellationToken cancellation)
    {
        var first = new byte[1];
        while (await ReadAsync(first, cancellation) == 1 && !_ended)
        {
            if (!" \t\r\n"u8.Contains(first[0]))
            {
                _peeked = first;
                return first[0] is not ((byte)'{' or (byte)'[' or (byte)'<');
            }
        }

        return true;
    }

    /// <summary>Each event's JSON: undefined where it is unreadable, and null for the closing [DONE].</summary>
    public IAsyncEnumerable<SseItem<JsonElement?>> EventsAsync(CancellationToken cancellation) =>
        SseParser.Create(this, ParseEvent).EnumerateAsync(cancellation);

    /// <summary>The whole body's JSON, or undefined if it is something else.</summary>
    public async Task<JsonElement> DocumentAsync(CancellationToken cancellation)
    {
        using var buffer = await PooledBuffer.ReadAsync(this, MaxBytes, cancellation);
        var json = Parse(buffer.Bytes);
        return json.First().Or(json);
    }

    public async Task<string> ErrorTextAsync(CancellationToken cancellation)
    {
        using var buffer = await PooledBuffer.ReadAsync(inner, MaxErrorBytes, cancellation);
        Secrets.Mask(buffer.Bytes, _keyBytes);
        return Encoding.UTF8.GetString(buffer.Bytes);
    }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (_peeked.IsEmpty && !_ended)
        {
            var count = await inner.ReadAsync(buffer, cancellationToken);
            if (count > 0)
            {
                _read += count;
                return _read <= MaxBytes ? count : throw new IOException($"The response is larger than {MaxBytes >> 20} MB.");
            }

            // Some servers leave out the blank line after their last event.
            _ended = true;
            _peeked = "\n\n"u8.ToArray();
        }

        var taken = Math.Min(buffer.Length, _peeked.Length);
        _peeked[..taken].CopyTo(buffer);
        _peeked = _peeked[taken..];
        return taken;
    }

    private JsonElement? ParseEvent(string type, ReadOnlySpan<byte> data) =>
        data.SequenceEqual("[DONE]"u8) ? null : Parse(data.IsEmpty ? "{}"u8.ToArray() : data.ToArray());

    private JsonElement Parse(Span<byte> json)
    {
        Secrets.Mask(json, _keyBytes);
        return JsonText.Parse(json).TryGet(out var value, out _) ? value : default;
    }
}
