using System.Text;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.State;
using Microsoft.Extensions.FileSystemGlobbing;

namespace FunctionsRouter.Core.Documents;

internal sealed record Upload(string Id, string Type, int Characters, DateTimeOffset ExpiresAt);

/// <summary>Reads a request's documents into a message of their own, just before the last user message.</summary>
internal sealed class DocumentLoader(IBlobStore blobs, TimeProvider time)
{
    /// <summary>For one file, and for the text of all files together.</summary>
    public const int MaxBytes = 20 << 20;

    private const int MaxListed = 2000;

    public async Task<Result<Upload>> UploadAsync(Caller caller, byte[] file, int days)
    {
        if (!DocumentText.Read(file).TryGet(out var document, out var error) || string.IsNullOrWhiteSpace(document.Text))
        {
            return error ?? RouterError.Invalid("The document is empty. Send the file's bytes as the body.");
        }

        var upload = new Upload($"doc_{Guid.NewGuid():N}", document.Type, document.Text.Length, time.GetUtcNow().AddDays(days));
        await blobs.WriteAsync(BlobArea.Payloads, UploadName(caller, upload.Id), file, upload.ExpiresAt);
        return upload;
    }

    public async ValueTask<Result<ChatRequest>> AttachAsync(Caller caller, ChatRequest request)
    {
        if (request.Documents is not { } sources)
        {
            return request;
        }

        var bundle = new Bundle();
        foreach (var source in sources)
        {
            if (await AddAsync(bundle, caller, source) is { } error)
            {
                return error with { Param = "documents" };
            }
        }

        if (bundle.Read.Count == 0)
        {
            var reasons = bundle.Skipped.Take(10).Select(skipped => $"{skipped.Name}: {skipped.Reason}").DefaultIfEmpty("No file matches.");
            return RouterError.Invalid($"No document could be read. {string.Join(' ', reasons)}", "documents");
        }

        var messages = request.Messages.ToList();
        messages.Insert(Math.Max(0, messages.FindLastIndex(message => message.IsUser)), Message.Create("user", bundle.Text.ToString()));
        return request with { Messages = messages, Documents = null, Notes = new(new(bundle.Read, bundle.Skipped)) };
    }

    private async Task<RouterError?> AddAsync(Bundle bundle, Caller caller, DocumentSource source)
    {
        if (source.Prefix is { } prefix)
        {
            return caller.MayRead(prefix)
                ? await AddPrefixAsync(bundle, prefix, source)
                : new(
                    ErrorCode.Forbidden,
                    $"This key may not read '{Spelling.Shorten(prefix)}'. The admin grants that with the key's document_prefixes."
                );
        }

        var file = source.Id is { } id
            ? await blobs.ReadAsync(BlobArea.Payloads, UploadName(caller, id))
            : Convert.FromBase64String(source.Data ?? "");
        if (file is null)
        {
            return RouterError.NotFound($"This key has no upload '{source.Id}'. It may have expired.");
        }

        bundle.Add(source.Name!, source.Text is { } text ? ("text", text) : DocumentText.Read(file));
        return null;
    }

    private async Task<RouterError?> AddPrefixAsync(Bundle bundle, string prefix, DocumentSource source)
    {
        // As in .gitignore, a pattern without a slash matches at any depth.
        static IEnumerable<string> Anywhere(IEnumerable<string> patterns) =>
            patterns.Select(pattern => pattern.Contains('/') ? pattern : $"**/{pattern}");
        var matcher = new Matcher(StringComparison.OrdinalIgnoreCase);
        matcher.AddIncludePatterns(Anywhere(source.Include ?? ["*"]));
        matcher.AddExcludePatterns(Anywhere(source.Exclude ?? []));

        var entries = await blobs.ListAsync(BlobArea.Documents, prefix).Take(MaxListed + 1).ToListAsync();
        if (entries.Count > MaxListed)
        {
            return RouterError.Invalid($"Over {MaxListed} files are under '{Spelling.Shorten(prefix)}'. Use a longer prefix.");
        }

        foreach (var entry in entries)
        {
            bundle.Add(
                entry.Name,
                !matcher.Match("/", entry.Name[(prefix.LastIndexOf('/') + 1)..].TrimStart('/')).HasMatches
                        ? RouterError.Invalid("The patterns leave it out.")
                    : entry.Length > MaxBytes ? RouterError.Invalid($"It is over {MaxBytes >> 20} MB.")
                    : bundle.NoRoom(0) ?? DocumentText.Read(await blobs.ReadAsync(BlobArea.Documents, entry.Name) ?? [])
            );
        }

        return null;
    }

    private static string UploadName(Caller caller, string id) => $"uploads/{caller.KeyId}/{id}";

    private sealed class Bundle
    {
        public StringBuilder Text { get; } = new();

        public List<ReadDocument> Read { get; } = [];

        public List<SkippedDocument> Skipped { get; } = [];

        public RouterError? NoRoom(int length) =>
            Read.Count >= DocumentSource.MaxCount ? RouterError.Invalid($"Only {DocumentSource.MaxCount} documents are read.")
            : Text.Length + length >= MaxBytes ? RouterError.Invalid($"With it the documents would pass {MaxBytes >> 20} MB of text.")
            : null;

        public void Add(string name, Result<(string Type, string Text)> content)
        {
            if (
                content.TryGet(out var document, out var error)
                && (error = string.IsNullOrWhiteSpace(document.Text) ? RouterError.Invalid("It is empty.") : NoRoom(document.Text.Length))
                    is null
            )
            {
                Text.Append("<document name=").Append(Wire.Serialize(name)).Append(">\n").Append(document.Text).Append("\n</document>\n\n");
                Read.Add(new(name, document.Type, document.Text.Length));
            }
            else if (Skipped.Count < MaxListed)
            {
                Skipped.Add(new(name, error!.Message));
            }
        }
    }
}
