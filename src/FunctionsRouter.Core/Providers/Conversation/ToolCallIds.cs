using System.Buffers.Text;
using System.IO.Compression;
using System.Text;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Providers;

/// <summary>
/// Carries provider-bound state inside the id of a tool call: the one field that every client sends back,
/// and that any instance can read without storage.
/// </summary>
internal static class ToolCallIds
{
    private const string Marker = "__state_";
    private const int MaxStateBytes = 256 * 1024;

    public static string Pack(string id, Provider issuer, string? state)
    {
        var plain = Encoding.UTF8.GetBytes(state ?? "");
        var packed = new byte[BrotliEncoder.GetMaxCompressedLength(plain.Length)];
        return plain.Length is > 0 and <= MaxStateBytes && BrotliEncoder.TryCompress(plain, packed, out var length, quality: 4, window: 18)
            ? $"{id}{Marker}{Issuer(issuer)}{Base64Url.EncodeToString(packed.AsSpan(0, length))}"
            : id;
    }

    /// <summary>The state in <paramref name="id"/>, if <paramref name="target"/> issued it.</summary>
    public static JsonElement StateFor(string id, Provider target)
    {
        var at = id.IndexOf(Marker + Issuer(target), StringComparison.Ordinal);
        var encoded = at < 0 ? [] : id.AsSpan(at + Marker.Length + 8);
        if (encoded.IsEmpty || !Base64Url.IsValid(encoded))
        {
            return default;
        }

        var plain = GC.AllocateUninitializedArray<byte>((int)Math.Min(MaxStateBytes, 4096 + 32L * encoded.Length));
        return
            BrotliDecoder.TryDecompress(Base64Url.DecodeFromChars(encoded), plain, out var length)
            && JsonText.Parse(plain.AsSpan(0, length)).TryGet(out var state, out _)
            ? state
            : default;
    }

    /// <summary>The id without its state, replaced if <paramref name="target"/> would refuse it or it is among those <paramref name="taken"/>.</summary>
    public static string ValidFor(string id, Model target, HashSet<string> taken)
    {
        var bare = id.Split(Marker)[0];
        var valid =
            target.Rules.ShortToolIds == true
                ? bare.Length == 9 && bare.All(char.IsAsciiLetterOrDigit)
                : bare.Length is > 0 and <= 40 && bare.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-');

        // Nine letters and digits satisfy every provider.
        while (!valid || !taken.Add(bare))
        {
            (bare, valid) = (Digest.Of($"{bare}{taken.Count}", 9), true);
        }

        return bare;
    }

    private static string Issuer(Provider provider) => Digest.Of($"{provider.Kind}/{provider.Name}", 8);
}
