using System.Runtime.InteropServices;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Providers;

internal static class Embeddings
{
    public const string EncodingField = "encoding_format";

    /// <summary>Puts another provider's vectors into OpenAI's form. The official clients ask for base64.</summary>
    public static Reply ToReply(EmbeddingRequest request, IEnumerable<JsonElement> vectors, int? tokens)
    {
        var asBase64 = request[EncodingField].Is("base64");
        var data = vectors.Where(vector => vector.IsArray()).Select((vector, index) => Entry(vector, index, asBase64)).ToJsonArray();
        return data.Count == request.Texts.Count
            ? new()
            {
                Source = RouterJson.Element(new JsonObject { ["data"] = data }),
                Usage = tokens is null ? null : new(tokens.Value, 0),
            }
            : new() { Failure = ProviderFailure.Broken($"The provider sent {data.Count} vectors for {request.Texts.Count} inputs.") };
    }

    private static JsonObject Entry(JsonElement vector, int index, bool asBase64) =>
        new()
        {
            ["object"] = "embedding",
            ["index"] = index,
            ["embedding"] = asBase64 ? Base64(vector) : vector.Node(),
        };

    private static string Base64(JsonElement vector) =>
        Convert.ToBase64String(MemoryMarshal.AsBytes<float>([.. vector.Items().Select(value => (float)(value.Number() ?? 0))]));
}
