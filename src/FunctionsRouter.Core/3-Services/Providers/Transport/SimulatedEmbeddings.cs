using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Providers;

/// <summary>Vectors that count a text's words, so that texts which share words are close. They know nothing of meaning.</summary>
internal static partial class SimulatedEmbeddings
{
    private const int UsualDimensions = 256;
    private const int MaxDimensions = 4096;

    public static object For(JsonElement request)
    {
        var input = request.Get("input");
        var dimensions = (int)Math.Clamp(request.Get("dimensions").Number() ?? UsualDimensions, 1, MaxDimensions);
        object Written(float[] vector) =>
            request.Get(Embeddings.EncodingField).Is("base64") ? Convert.ToBase64String(MemoryMarshal.AsBytes<float>(vector)) : vector;

        // A list of token ids is one input.
        IEnumerable<JsonElement> inputs = input.IsText() || input.First().ValueKind == JsonValueKind.Number ? [input] : input.Items();
        return new
        {
            data = inputs.Select(
                (text, index) =>
                    new
                    {
                        @object = "embedding",
                        index,
                        embedding = Written(Of($"{text}", dimensions)),
                    }
            ),
        };
    }

    private static float[] Of(string text, int dimensions)
    {
        var vector = new float[dimensions];
        foreach (var word in Word().Matches(text).Select(match => match.Value.ToUpperInvariant()).DefaultIfEmpty(text))
        {
            vector[BitConverter.ToUInt16(SHA256.HashData(Encoding.UTF8.GetBytes(word))) % dimensions]++;
        }

        TensorPrimitives.Divide(vector, TensorPrimitives.Norm(vector), vector);
        return vector;
    }

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word();
}
