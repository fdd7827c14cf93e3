using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace FunctionsRouter.Core.Caching;

/// <summary>A vector of length 1, and the model that made it. Vectors of different models are never compared.</summary>
/// <param name="Bytes">The floats, in a form that is stored compactly.</param>
internal sealed record Embedding(string Model, byte[] Bytes)
{
    private const int MaxDimensions = 8192;
    private const int Block = 128;

    /// <summary>Keeps rounding from failing a similarity that is just the threshold.</summary>
    private const double Tolerance = 1e-6;

    /// <summary>Null for a vector that is too long or has no direction.</summary>
    public static Embedding? Of(string model, ReadOnlySpan<float> vector)
    {
        if (vector.Length is 0 or > MaxDimensions || TensorPrimitives.Norm(vector) is var norm && !float.IsNormal(norm))
        {
            return null;
        }

        var bytes = new byte[vector.Length * sizeof(float)];
        TensorPrimitives.Divide(vector, norm, MemoryMarshal.Cast<byte, float>(bytes.AsSpan()));
        return new(model, bytes);
    }

    /// <summary>The cosine similarity, or null if it is under <paramref name="least"/>.</summary>
    public double? SimilarityTo(Embedding other, double least)
    {
        if (Bytes.Length != other.Bytes.Length || Model != other.Model)
        {
            return null;
        }

        // For unit vectors the squared distance is 2 - 2 cos. It only grows with each block, so most vectors are ruled out
        // by their first, and the rest of them is never fetched from memory.
        var ours = MemoryMarshal.Cast<byte, float>(Bytes.AsSpan());
        var theirs = MemoryMarshal.Cast<byte, float>(other.Bytes.AsSpan());
        var (squared, most) = (0d, 2 - 2 * least + Tolerance);
        for (var start = 0; start < ours.Length && squared <= most; start += Block)
        {
            var length = Math.Min(Block, ours.Length - start);
            var distance = TensorPrimitives.Distance(ours.Slice(start, length), theirs.Slice(start, length));
            squared += distance * distance;
        }

        return squared <= most ? 1 - squared / 2 : null;
    }
}
