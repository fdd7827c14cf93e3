using FunctionsRouter.Core.Classification.Evidence;
using FunctionsRouter.Core.Queries;

namespace FunctionsRouter.Core.Classification;

/// <summary>
/// A prompt in 160 small numbers: the odds of its types, its shape, and its words folded together. It is too coarse to give the prompt back.
/// Learned state depends on this layout, so it cannot change.
/// </summary>
internal static class PromptFeatures
{
    public const int Length = 160;
    public const int WordSlots = 128;
    public const int TypeSlots = 16;

    private const float Unit = 127;

    private static readonly string[] SlottedTypes = [.. QueryTypes.BuiltIn.Keys];

    public static byte[] Of(PromptEvidence prompt, IReadOnlyList<string> types, float[] odds, float complexity)
    {
        Span<float> values = stackalloc float[Length];
        for (var i = 0; i < odds.Length; i++)
        {
            values[SlotOf(types[i])] += odds[i];
        }

        prompt.Shape.CopyTo(values[TypeSlots..]);
        values[TypeSlots + Shape.Count] = complexity;
        var words = values[^WordSlots..];
        foreach (var token in prompt.Tokens)
        {
            words[(int)((token.Hash >> 8) % WordSlots)] += (token.Hash >> 20 & 1) == 0 ? 1 : -1;
        }

        var squares = 1e-6f;
        foreach (ref var word in words)
        {
            word = MathF.CopySign(MathF.Sqrt(Math.Abs(word)), word);
            squares += word * word;
        }

        var features = new byte[Length];
        var norm = MathF.Sqrt(squares);
        for (var i = 0; i < Length; i++)
        {
            features[i] = (byte)(sbyte)MathF.Round(Unit * Math.Clamp(i < Length - WordSlots ? values[i] : values[i] / norm, -1, 1));
        }

        return features;
    }

    /// <summary>The inputs of a regression: a constant 1, then the features scaled to between -1 and 1.</summary>
    public static float[] Inputs(byte[] features) => [1, .. features.Select(value => (sbyte)value / Unit)];

    // Users' own types share the slots that the built-in ones leave.
    private static int SlotOf(string type)
    {
        var builtIn = Array.IndexOf(SlottedTypes, type);
        return builtIn >= 0 ? builtIn : SlottedTypes.Length + (int)(StableHash.Of(type) % (TypeSlots - SlottedTypes.Length));
    }
}
