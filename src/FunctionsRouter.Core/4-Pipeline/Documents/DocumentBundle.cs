using System.Text;
using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Documents;

/// <summary>The documents of one request as one text, and what was left out of it.</summary>
internal sealed class DocumentBundle(CancellationToken cancellation)
{
    public const int MaxBytes = 20 << 20;
    public const int MaxListed = 2000;

    private readonly Dictionary<string, Result<FileText>> _files = [];
    private long _wastedBytes;

    public StringBuilder Text { get; } = new();

    public List<ReadDocument> Read { get; } = [];

    public List<SkippedDocument> Skipped { get; } = [];

    private string? NoRoom(int length) =>
        Read.Count >= DocumentSource.MaxCount ? $"Only {DocumentSource.MaxCount} documents are read."
        : Text.Length + length >= MaxBytes ? $"With it the documents would pass {MaxBytes >> 20} MB of text."
        : null;

    /// <summary>Reads a file once, however often it is named, and none at all once the limits are reached. Gives the read's error.</summary>
    public async Task<RouterError?> AddStoredAsync(string name, string place, Func<Task<Result<byte[]>>> read)
    {
        cancellation.ThrowIfCancellationRequested();
        if (_files.TryGetValue(place, out var known))
        {
            Add(name, known);
            return null;
        }

        if (
            (
                NoRoom(0)
                ?? (
                    _wastedBytes >= MaxBytes / 2 ? $"Reading stopped after {MaxBytes >> 21} MB of files for which there was no room." : null
                )
            ) is
            { } obstacle
        )
        {
            Skip(name, obstacle);
            return null;
        }

        if (!(await read()).TryGet(out var file, out var error))
        {
            return error;
        }

        var taken = Read.Count;
        Add(name, _files[place] = DocumentText.Read(file, cancellation));
        _wastedBytes += Read.Count == taken && _files[place].TryGet(out var unused, out _) ? Math.Max(file.Length, unused.Text.Length) : 0;
        return null;
    }

    public void Add(string name, Result<FileText> content)
    {
        if (!content.TryGet(out var document, out var error))
        {
            Skip(name, error.Message);
            return;
        }

        var obstacle = string.IsNullOrWhiteSpace(document.Text) ? "It is empty." : NoRoom(document.Text.Length);
        if (obstacle is not null)
        {
            Skip(name, obstacle);
            return;
        }

        Text.Append("<document name=").Append(RouterJson.Serialize(name)).Append(">\n").Append(document.Text).Append("\n</document>\n\n");
        Read.Add(new(name, document.Type, document.Text.Length, document.LeftOut));
    }

    public void Skip(string name, string reason)
    {
        if (Skipped.Count < MaxListed)
        {
            Skipped.Add(new(name, reason));
        }
    }
}
