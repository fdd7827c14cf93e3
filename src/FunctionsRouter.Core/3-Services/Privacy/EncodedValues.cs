using System.Buffers;
using System.Buffers.Text;
using System.Text;
using System.Text.Unicode;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Privacy;

/// <summary>Looks into text files in base64. Pictures and a provider's sealed state are passed over, since a chance match would break them.</summary>
internal static class EncodedValues
{
    private const int ShortestBinary = 200;
    private const string Encoded = ";base64,";

    private static readonly SearchValues<char> Sealed = SearchValues.Create(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=_-."
    );

    public static string? Edit(ReadOnlySpan<char> text, ReadOnlySpan<char> field, TextEdit edit)
    {
        if (IsState(text, field))
        {
            return null;
        }

        var start =
            text.StartsWith("data:") && text[..Math.Min(text.Length, 200)].IndexOf(Encoded) is var at and >= 0 ? at + Encoded.Length : 0;
        if ((start > 0 || field is "data" or "file_data" or "b64_json") && Base64.IsValid(text[start..]))
        {
            if (TextFile(text[start..]) is { } file && edit(file, default) is { } edited)
            {
                return string.Concat(text[..start], Convert.ToBase64String(Encoding.UTF8.GetBytes(edited)));
            }

            // Plain words pass for base64 too, since it may hold spaces.
            if (start > 0 || text.Length >= ShortestBinary && !text.ContainsAny(' ', '\n'))
            {
                return null;
            }
        }

        return edit(text, field);
    }

    private static bool IsState(ReadOnlySpan<char> text, ReadOnlySpan<char> field) =>
        (
            field.EndsWith("id")
                ? text.Contains(ToolCallIds.Marker, StringComparison.Ordinal)
                : text.Length >= ShortestBinary
                    && (field is "encrypted_content" || field.EndsWith("signature", StringComparison.OrdinalIgnoreCase))
        ) && !text.ContainsAnyExcept(Sealed);

    // The first bytes tell a picture from a text, which spares decoding it. A PDF would break if its text changed length.
    private static string? TextFile(ReadOnlySpan<char> base64)
    {
        Span<byte> head = stackalloc byte[48];
        if (
            base64.Length > 64
            && Convert.TryFromBase64Chars(base64[..64], head, out var length)
            && (head[..length].Contains((byte)0) || head.StartsWith("%PDF"u8))
        )
        {
            return null;
        }

        var bytes = Convert.FromBase64String(base64.ToString());
        return Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : null;
    }
}
