using FunctionsRouter.Core.Catalog;

namespace FunctionsRouter.Core.Chat;

internal sealed record ImageRequest(JsonElement Prompt) : ModelRequest
{
    public override ModelKind Kind => ModelKind.Image;

    public override PromptSize Size { get; } = new([Prompt], 0);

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
