using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;

namespace FunctionsRouter.Core.Providers;

/// <summary>One message of AWS's binary event stream: a prelude of two lengths and their checksum, headers, a payload, and a checksum of it all.</summary>
/// <param name="Headers">Those that hold text.</param>
internal sealed record AwsFrame(IReadOnlyDictionary<string, string> Headers, ReadOnlyMemory<byte> Payload)
{
    private const int PreludeLength = 12;
    private const int ChecksumLength = 4;
    private const int MaxLength = 16 * 1024 * 1024;
    private const byte TextType = 7;

    /// <summary>The next frame, or what is wrong with it. Neither if the stream has ended between two frames.</summary>
    public static async ValueTask<(AwsFrame? Frame, string? Fault)> ReadAsync(Stream stream, CancellationToken cancellation)
    {
        const string Cut = "ends in the middle of a frame";
        const string Damaged = "has a frame with a wrong checksum";
        var bytes = new byte[PreludeLength];
        var count = await stream.ReadAtLeastAsync(bytes, PreludeLength, throwOnEndOfStream: false, cancellation);
        if (count < PreludeLength || !EndsInItsChecksum(bytes))
        {
            return (
                null,
                count == 0 ? null
                : count < PreludeLength ? Cut
                : Damaged
            );
        }

        var (length, headersLength) = (BinaryPrimitives.ReadUInt32BigEndian(bytes), BinaryPrimitives.ReadUInt32BigEndian(bytes.AsSpan(4)));
        if (length > MaxLength || (long)headersLength + PreludeLength + ChecksumLength > length)
        {
            return (null, "has a frame of an impossible length");
        }

        Array.Resize(ref bytes, (int)length);
        var rest = bytes.AsMemory(PreludeLength);
        return await stream.ReadAtLeastAsync(rest, rest.Length, throwOnEndOfStream: false, cancellation) < rest.Length ? (null, Cut)
            : !EndsInItsChecksum(bytes) ? (null, Damaged)
            : ReadHeaders(rest.Span[..(int)headersLength]) is { } headers ? (new(headers, rest[(int)headersLength..^ChecksumLength]), null)
            : (null, "has a frame with unreadable headers");
    }

    private static bool EndsInItsChecksum(ReadOnlySpan<byte> bytes) =>
        Crc32.HashToUInt32(bytes[..^ChecksumLength]) == BinaryPrimitives.ReadUInt32BigEndian(bytes[^ChecksumLength..]);

    // Each header is the length of its name, the name, a type and a value.
    private static Dictionary<string, string>? ReadHeaders(ReadOnlySpan<byte> bytes)
    {
        var headers = new Dictionary<string, string>();
        while (!bytes.IsEmpty)
        {
            var typeAt = 1 + bytes[0];
            if (typeAt >= bytes.Length || ValueLength(bytes[typeAt..]) is not { } length || typeAt + 1 + length > bytes.Length)
            {
                return null;
            }

            if (bytes[typeAt] == TextType)
            {
                headers[Encoding.UTF8.GetString(bytes[1..typeAt])] = Encoding.UTF8.GetString(bytes.Slice(typeAt + 1, length)[2..]);
            }

            bytes = bytes[(typeAt + 1 + length)..];
        }

        return headers;
    }

    // True, false, four sizes of number, bytes, text, a time and a UUID.
    private static int? ValueLength(ReadOnlySpan<byte> typed) =>
        typed switch
        {
            [0 or 1, ..] => 0,
            [2, ..] => 1,
            [3, ..] => 2,
            [4, ..] => 4,
            [5 or 8, ..] => 8,
            [6 or TextType, var high, var low, ..] => 2 + (high << 8) + low,
            [9, ..] => 16,
            _ => null,
        };
}
