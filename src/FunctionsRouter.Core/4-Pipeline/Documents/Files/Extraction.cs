namespace FunctionsRouter.Core.Documents;

/// <summary>The reading of one file: how much text it has given, and what was left out.</summary>
internal sealed class Extraction(CancellationToken cancellation)
{
    public const string Pictures = "pictures";
    public const string Objects = "embedded_objects";
    public const string Links = "link_addresses";

    private readonly SortedDictionary<string, int> _leftOut = new(StringComparer.Ordinal);
    private long _length;

    public CancellationToken Cancellation => cancellation;

    public static void RequireRoom(long length)
    {
        if (length > DocumentBundle.MaxBytes)
        {
            throw new UnreadableFileException($"It holds over {DocumentBundle.MaxBytes >> 20} MB of text.");
        }
    }

    /// <summary>Text is counted as it is made, since a small file can name one long string a million times.</summary>
    public string Take(string text)
    {
        Count(text.Length);
        return text;
    }

    public void Count(int length)
    {
        cancellation.ThrowIfCancellationRequested();
        RequireRoom(_length += length);
    }

    /// <summary>Gives the text that stands in its place, which is none.</summary>
    public string LeaveOut(string kind)
    {
        _leftOut[kind] = _leftOut.GetValueOrDefault(kind) + 1;
        return "";
    }

    public string Picture(string? description) =>
        LeaveOut(Pictures) + (string.IsNullOrWhiteSpace(description) ? "" : Take($"[Picture: {Markdown.OneLine(description)}]"));

    public FileText Finish(string type, string text) => new(type, text.Trim(), _leftOut.Count > 0 ? _leftOut : null);
}
