using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Chat;

internal sealed record EmbeddingRequest(JsonElement Input) : ModelRequest
{
    public override ModelKind Kind => ModelKind.Embedding;

    public override PromptSize Size { get; } = new([Input], 0);

    /// <summary>The inputs, or nothing if they are token ids, which only OpenAI's format can carry.</summary>
    public IReadOnlyList<JsonElement> Texts => Input.IsText() ? [Input] : [.. Input.Items().Where(item => item.IsText())];

    public static Result<EmbeddingRequest> Read(JsonElement body) =>
        RequestReader
            .Split(body, optionsAtTop: false)
            .Then<EmbeddingRequest>(fields =>
            {
                var input = fields.Take("input");
                var valid = input.IsText()
                    ? !input.Is("")
                    : input.First().ValueKind is JsonValueKind.String or JsonValueKind.Number or JsonValueKind.Array
                        && input.Items().All(item => item.ValueKind == input[0].ValueKind && !item.Is(""));
                return valid
                    ? new EmbeddingRequest(input)
                    {
                        Model = fields.Model,
                        Options = fields.Options,
                        Parameters = fields.Rest,
                    }
                    : RouterError.Invalid("'input' must be a text or a list of texts, none of them empty.", "input");
            });
}

internal sealed record ImageRequest(JsonElement Prompt) : ModelRequest
{
    public override ModelKind Kind => ModelKind.Image;

    public override PromptSize Size { get; } = new([Prompt], 0);

    public static Result<ImageRequest> Read(JsonElement body) =>
        RequestReader
            .Split(body, optionsAtTop: false)
            .Then<ImageRequest>(fields =>
            {
                var prompt = fields.Take("prompt");
                return string.IsNullOrWhiteSpace(prompt.Text())
                        ? RouterError.Invalid("'prompt' must be a text that describes the image.", "prompt")
                    : fields.Take("stream").IsTrue() ? RouterError.Invalid("Images cannot be streamed. Remove 'stream'.", "stream")
                    : body.Get("n").Exists() && body.Get("n").Count() is not (>= 1 and <= 10)
                        ? RouterError.Invalid("'n' must be a whole number from 1 to 10.", "n")
                    : new ImageRequest(prompt)
                    {
                        Model = fields.Model,
                        Options = fields.Options,
                        Parameters = fields.Rest,
                    };
            });
}
