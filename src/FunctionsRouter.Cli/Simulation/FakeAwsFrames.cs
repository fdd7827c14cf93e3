using System.IO.Hashing;
using System.Net;
using System.Text;

namespace FunctionsRouter.Cli.Simulation;

/// <summary>Writes the frames of AWS's binary event stream.</summary>
internal static class FakeAwsFrames
{
    public static byte[] Prelude(int length, int headersLength) => Checked([.. Number(length), .. Number(headersLength)]);

    public static byte[] Raw(byte[] headers, byte[] payload) =>
        Checked([.. Prelude(16 + headers.Length + payload.Length, headers.Length), .. headers, .. payload]);

    /// <param name="type">An event's, or the name of an exception.</param>
    public static byte[] Of(string type, string payload)
    {
        var kind = type.EndsWith("Exception", StringComparison.Ordinal) ? "exception" : "event";

        // A reader must step over headers that are not text.
        byte[] number = [1, (byte)'n', 4, .. Number(7)];
        return Raw([.. Header($":{kind}-type", type), .. number, .. Header(":message-type", kind)], Encoding.UTF8.GetBytes(payload));
    }

    private static byte[] Header(string name, string value) =>
        [(byte)name.Length, .. Encoding.UTF8.GetBytes(name), 7, 0, (byte)value.Length, .. Encoding.UTF8.GetBytes(value)];

    private static byte[] Checked(byte[] bytes) => [.. bytes, .. Number((int)Crc32.HashToUInt32(bytes))];

    private static byte[] Number(int value) => BitConverter.GetBytes(IPAddress.HostToNetworkOrder(value));
}
