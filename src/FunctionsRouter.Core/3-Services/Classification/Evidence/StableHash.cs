namespace FunctionsRouter.Core.Classification.Evidence;

/// <summary>FNV-1a. Trained models and learned state hold these hashes, so it can never change.</summary>
internal static class StableHash
{
    public const uint Seed = 2166136261;

    public static uint Of(ReadOnlySpan<char> text, uint hash = Seed)
    {
        foreach (var c in text)
        {
            hash = Add(hash, c);
        }

        return hash;
    }

    public static uint Add(uint hash, uint value) => (hash ^ value) * 16777619;

    /// <summary>For two tokens in a row.</summary>
    public static uint Pair(uint first, uint second) => Add(uint.RotateLeft(first, 15), second);
}
