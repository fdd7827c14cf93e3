using System.IO.Hashing;
using System.Net;
using System.Text;

namespace FunctionsRouter.Tests.Providers;

/// <summary>Writes AWS's binary event stream.</summary>
internal static class Frames
{
    public const string Stop = "messageStop {'stopReason': 'end_turn'}";
    public const string Usage = "metadata {'usage': {'inputTokens': 7, 'outputTokens': 3}, 'p': 'abc'}";

    public static string Delta(string delta, int index = 0) =>
        $"contentBlockDelta {{'contentBlockIndex': {index}, 'delta': {delta}, 'p': 'ab'}}";

    /// <param name="events">Each is a type, a space and a payload.</param>
    public static byte[] Of(params IEnumerable<string> events) =>
        [.. events.Select(item => item.Split(' ', 2)).SelectMany(item => One(item[0], item[1]))];

    public static byte[] Prelude(int length, int headersLength) => Checked([.. Number(length), .. Number(headersLength)]);

    public static byte[] Raw(byte[] headers, byte[] payload) =>
        Checked([.. Prelude(16 + headers.Length + payload.Length, headers.Length), .. headers, .. payload]);

    private static byte[] One(string type, string payload)
    {
        var kind = type.EndsWith("Exception", StringComparison.Ordinal) ? "exception" : "event";
        byte[] number = [1, (byte)'n', 4, .. Number(7)];
        return Raw(
            [.. Header($":{kind}-type", type), .. number, .. Header(":message-type", kind)],
            Encoding.UTF8.GetBytes(TestJson.Quoted(payload))
        );
    }

    private static byte[] Header(string name, string value) =>
        [(byte)name.Length, .. Encoding.UTF8.GetBytes(name), 7, 0, (byte)value.Length, .. Encoding.UTF8.GetBytes(value)];

    private static byte[] Checked(byte[] bytes) => [.. bytes, .. Number((int)Crc32.HashToUInt32(bytes))];

    private static byte[] Number(int value) => BitConverter.GetBytes(IPAddress.HostToNetworkOrder(value));
}
