using System.Buffers.Text;

namespace FunctionsRouter.Core.Chat;

/// <summary>One entry of `documents`: text, a file's bytes, an upload, or a prefix in a configured source or the app's own container. Never a URL.</summary>
internal sealed record DocumentSource
{
    public const int MaxCount = 200;

    private const int MaxPatterns = 20;

    public string? Name { get; init; }

    public string? Text { get; init; }

    /// <summary>A file in base64.</summary>
    public string? Data { get; init; }

    /// <summary>From POST /v1/documents.</summary>
    public string? Id { get; init; }

    /// <summary>A name under `document_sources`. Without it, `prefix` is in the app's own container.</summary>
    public string? Source { get; init; }

    public string? Prefix { get; init; }

    public IReadOnlyList<string>? Include { get; init; }

    public IReadOnlyList<string>? Exclude { get; init; }

    public static Result<ChatRequest> AddTo(ChatRequest request, JsonElement documents)
    {
        if (documents.Exists() && (!documents.IsArray() || documents.GetArrayLength() > MaxCount))
        {
            return RouterError.Invalid($"'documents' must be a list of at most {MaxCount}.", "documents");
        }

        var sources = new List<DocumentSource>();
        foreach (var (index, item) in documents.Items().Index())
        {
            if (!Read(item, $"documents[{index}]").TryGet(out var source, out var error))
            {
                return error;
            }

            sources.Add(source.Named(index));
        }

        return sources.Count == 0 ? request : request with { Documents = sources };
    }

    public static IReadOnlyList<DocumentSource>? ReadAdmitted(JsonElement documents) =>
        documents.First().Exists()
            ?
            [
                .. documents
                    .Items()
                    .Select(
                        (item, index) =>
                            (item.IsText() ? new() { Text = item.Text() } : item.Deserialize<DocumentSource>(RouterJson.Options)!).Named(
                                index
                            )
                    ),
            ]
            : null;

    private DocumentSource Named(int index) => this with { Name = Spelling.Shorten(Name ?? Id ?? $"document {index + 1}", 200) };

    private static Result<DocumentSource> Read(JsonElement item, string path)
    {
        if (item.Get("url").Exists())
        {
            return RouterError.Invalid($"{path} has a URL, and the router never fetches one. Send the document's text or data.", path);
        }

        var read = item.IsText() ? new DocumentSource { Text = item.Text() } : ShapeReader.Read<DocumentSource>(item, path);
        return read.Then<DocumentSource>(source =>
            source.Problem() is { } problem ? RouterError.Invalid($"{path} {problem}", path) : source
        );
    }

    private string? Problem()
    {
        var origins = new[] { Text, Data, Id, Source ?? Prefix }.Count(value => value is not null);
        List<string> patterns = [.. Include ?? [], .. Exclude ?? []];
        var patternsFit = patterns.Count <= MaxPatterns && patterns.TrueForAll(IsPattern);
        return origins != 1 ? "must have exactly one of 'text', 'data', 'id' and 'prefix' or 'source'."
            : Data is not null && !Base64.IsValid(Data) ? "has 'data' that is not base64."
            : Id is not null && !IsUploadId(Id) ? "has an 'id' that did not come from /v1/documents."
            : Prefix is not null && !IsPrefix(Prefix) ? "has a 'prefix' that is not one line of up to 500 characters."
            : !patternsFit ? $"may have {MaxPatterns} patterns of up to 200 characters, without '..'."
            : null;
    }

    private static bool IsUploadId(string id) => id.Length is > 0 and <= 80 && id.All(c => char.IsAsciiLetterOrDigit(c) || c == '_');

    private static bool IsPrefix(string prefix) => prefix.Length <= 500 && !prefix.Any(char.IsControl);

    private static bool IsPattern(string pattern) => pattern.Length <= 200 && !pattern.Contains("..", StringComparison.Ordinal);
}
