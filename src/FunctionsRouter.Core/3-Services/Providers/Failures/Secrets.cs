using System.Text;
using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Providers;

/// <summary>Takes keys out of what providers send back. Some echo them, whole or half masked.</summary>
internal static partial class Secrets
{
    // Local servers take placeholders such as "lm-studio" as keys, and answers may well mention those.
    private const int ShortestInAnswers = 12;

    public static string Scrub(string text, string? key)
    {
        if (key is { Length: >= 4 })
        {
            text = text.Replace(key, "[redacted]", StringComparison.Ordinal)
                .Replace(Uri.EscapeDataString(key), "[redacted]", StringComparison.Ordinal);
        }

        return KeyLike().Replace(text, "[redacted]");
    }

    public static byte[]? SearchBytes(string? key) => key is { Length: >= ShortestInAnswers } ? Encoding.UTF8.GetBytes(key) : null;

    /// <summary>Overwrites the key in place, so that the JSON around it stays valid.</summary>
    public static void Mask(Span<byte> body, byte[]? keyBytes)
    {
        while (keyBytes is not null && body.IndexOf(keyBytes) is var at and >= 0)
        {
            body.Slice(at, keyBytes.Length).Fill((byte)'*');
            body = body[(at + keyBytes.Length)..];
        }
    }

    [GeneratedRegex(@"\b(sk-|gsk_|AIza|ya29\.|eyJ)[\w.*-]{8,}|\b[\w-]{1,20}\*{4,}[\w-]{0,8}")]
    private static partial Regex KeyLike();
}
