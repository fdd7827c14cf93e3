using System.Buffers.Text;
using System.IO.Compression;
using System.Text;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers.Conversation;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Providers;

/// <summary>
/// Carries provider-bound state inside the id of a tool call: the one field that every client sends back,
/// and that any instance can read without storage.
/// </summary>
internal static class ToolCallIds
{
    /// <summary>For an id that only has to name its maker.</summary>
    public const string NoState = "null";

    public const string Marker = "__state_";
    private const int MaxStateBytes = 256 * 1024;

    private const int LongestId = 40;

    // Nine letters and digits satisfy every provider.
    private const int ShortIdLength = 9;

    public static string Pack(string id, StateOwner owner, string? state)
    {
        var plain = Encoding.UTF8.GetBytes(state ?? "");
        var packed = new byte[BrotliEncoder.GetMaxCompressedLength(plain.Length)];
        return plain.Length is > 0 and <= MaxStateBytes && BrotliEncoder.TryCompress(plain, packed, out var length, quality: 4, window: 18)
            ? $"{id}{Marker}{owner.Mark}{Base64Url.EncodeToString(packed.AsSpan(0, length))}"
            : id;
    }

    /// <summary>The state in <paramref name="id"/>, if <paramref name="target"/> issued it.</summary>
    public static JsonElement StateFor(string id, StateOwner target)
    {
        var at = id.IndexOf(Marker, StringComparison.Ordinal);
        var marked = at < 0 ? [] : id.AsSpan(at + Marker.Length);
        var isOwn = at >= 0 && (marked.StartsWith(target.Mark) || marked.StartsWith(target.ProviderMark));
        var encoded = isOwn ? marked[StateOwner.MarkLength..] : [];
        if (encoded.IsEmpty || !Base64Url.IsValid(encoded))
        {
            return default;
        }

        var plain = GC.AllocateUninitializedArray<byte>((int)Math.Min(MaxStateBytes, 4096 + 32L * encoded.Length));
        if (!BrotliDecoder.TryDecompress(Base64Url.DecodeFromChars(encoded), plain, out var length))
        {
            return default;
        }

        return JsonText.Parse(plain.AsSpan(0, length)).TryGet(out var state, out _) ? state : default;
    }

    /// <summary>An id that names only the target's provider may come from any of its models.</summary>
    public static Origin OriginOf(string id, StateOwner target) =>
        !id.Contains(Marker, StringComparison.Ordinal) || id.Contains(Marker + target.ProviderMark, StringComparison.Ordinal)
            ? Origin.Unknown
        : id.Contains(Marker + target.Mark, StringComparison.Ordinal) ? Origin.Target
        : Origin.Other;

    public static string Bare(string id) => id.Split(Marker)[0];

    /// <summary>The id without its state, replaced if <paramref name="target"/> would refuse it or it is among those <paramref name="taken"/>.</summary>
    public static string ValidFor(string id, Model target, HashSet<string> taken)
    {
        var bare = Bare(id);
        if (!Accepts(target, bare))
        {
            bare = Digest.Of($"{bare}{taken.Count}", ShortIdLength);
        }

        while (!taken.Add(bare))
        {
            bare = Digest.Of($"{bare}{taken.Count}", ShortIdLength);
        }

        return bare;
    }

    private static bool Accepts(Model target, string id) =>
        target.Rules.ShortToolIds == true
            ? id.Length == ShortIdLength && id.All(char.IsAsciiLetterOrDigit)
            : id.Length is > 0 and <= LongestId && id.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-');
}
