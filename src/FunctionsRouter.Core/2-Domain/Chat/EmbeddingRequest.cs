using FunctionsRouter.Core.Catalog;

namespace FunctionsRouter.Core.Chat;

internal sealed record EmbeddingRequest(JsonElement Input) : ModelRequest
{
    public override ModelKind Kind => ModelKind.Embedding;

    public override PromptSize Size { get; } = new([Input], 0);

    /// <summary>The inputs, or nothing if they are token ids, which only OpenAI's format can carry.</summary>
    public IReadOnlyList<JsonElement> Texts => Input.IsText() ? [Input] : [.. Input.Items().Where(item => item.IsText())];

    public static Result<EmbeddingRequest> Read(JsonElement body)
    {
        if (!RequestReader.Split(body, optionsAtTop: false).TryGet(out var fields, out var error))
        {
            return error;
        }

        var input = fields.Take("input");
        var isValid = input.IsText() ? !input.Is("") : IsUniformList(input);
        if (!isValid)
        {
            return RouterError.Invalid("'input' must be a text or a list of texts, none of them empty.", "input");
        }

        return new EmbeddingRequest(input)
        {
            Model = fields.Model,
            Options = fields.Options,
            Parameters = fields.Rest,
        };
    }

    // Texts, token ids, or lists of token ids.
    private static bool IsUniformList(JsonElement input) =>
        input.First().ValueKind is JsonValueKind.String or JsonValueKind.Number or JsonValueKind.Array
        && input.Items().All(item => item.ValueKind == input[0].ValueKind && !item.Is(""));
}
