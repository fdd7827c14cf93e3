using System.Security.Cryptography;
using System.Text;

namespace FunctionsRouter.Core.State;

internal static class Digest
{
    /// <summary>A stable hexadecimal name for some text, safe in any key, header or path.</summary>
    public static string Of(string text, int length = 32) => Of(Encoding.UTF8.GetBytes(text), length);

    public static string Of(ReadOnlySpan<byte> bytes, int length = 32) => Convert.ToHexStringLower(SHA256.HashData(bytes))[..length];
}
