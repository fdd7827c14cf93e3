using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Gate;

/// <summary>The cheapest requests that show whether a model works.</summary>
internal static class SmallRequests
{
    private static readonly ChatRequest Chat = new ChatRequest([Message.Create("user", "Say OK.")]).With(
        "max_tokens",
        RouterJson.Element(16)
    );
    private static readonly EmbeddingRequest Embedding = new(RouterJson.Element("OK"));

    // No image is cheap, so an image model is asked for nothing: a working one refuses that, and a broken one fails as it did.
    public static ModelRequest For(Model model) =>
        model.Kind switch
        {
            ModelKind.Chat => Chat,
            ModelKind.Embedding => Embedding,
            _ => new ImageRequest(RouterJson.Element("")),
        };
}
