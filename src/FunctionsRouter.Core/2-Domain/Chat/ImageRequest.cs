using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Chat;

internal sealed record ImageRequest(JsonElement Prompt) : ModelRequest
{
    public override ModelKind Kind => ModelKind.Image;

    public override PromptSize Size { get; } = new([Prompt], 0);

    /// <summary>For one image of a model priced by the token, as OpenAI publishes them. An open size or quality counts as the largest.</summary>
    public override int? MaxOutputTokens(Model model)
    {
        var isSquare = ValueFor(model, "size").Is("1024x1024");
        return ValueFor(model, "quality").Text() switch
        {
            _ when model.Pricing is not { Base.Output: > 0 } => 0,
            "low" => isSquare ? 272 : 408,
            "medium" => isSquare ? 1056 : 1584,
            _ => isSquare ? 4160 : 6240,
        };
    }

    public static Result<ImageRequest> Read(JsonElement body)
    {
        if (!RequestReader.Split(body, optionsAtTop: false).TryGet(out var fields, out var error))
        {
            return error;
        }

        var prompt = fields.Take("prompt");
        if (string.IsNullOrWhiteSpace(prompt.Text()))
        {
            return RouterError.Invalid("'prompt' must be a text that describes the image.", "prompt");
        }

        if (fields.Take("stream").IsTrue())
        {
            return RouterError.Invalid("Images cannot be streamed. Remove 'stream'.", "stream");
        }

        if (body.Get("n").Exists() && body.Get("n").Count() is not (>= 1 and <= 10))
        {
            return RouterError.Invalid("'n' must be a whole number from 1 to 10.", "n");
        }

        return new ImageRequest(prompt)
        {
            Model = fields.Model,
            Options = fields.Options,
            Parameters = fields.Rest,
        };
    }
}
