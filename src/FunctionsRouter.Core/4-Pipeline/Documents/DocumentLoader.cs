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
    public const int MaxBytes = DocumentBundle.MaxBytes;

    private const int MaxListed = DocumentBundle.MaxListed;

    public async Task<Result<Upload>> UploadAsync(Caller caller, byte[] file, int days)
    {
        if (!DocumentText.Read(file).TryGet(out var document, out var error) || string.IsNullOrWhiteSpace(document.Text))
        {
            return error ?? RouterError.Invalid("The document is empty. Send the file's bytes as the body.");
        }

        var upload = new Upload(UploadIds.New(caller.User), document.Type, document.Text.Length, time.GetUtcNow().AddDays(days));
        await blobs.WriteAsync(BlobArea.Payloads, UploadName(caller, upload.Id), file, upload.ExpiresAt);
        return upload;
    }

    public async ValueTask<Result<ChatRequest>> AttachAsync(Caller caller, ChatRequest request, CancellationToken cancellation)
    {
        if (request.Documents is not { } sources)
        {
            return request;
        }

        var bundle = new DocumentBundle(cancellation);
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

    private async Task<RouterError?> AddAsync(DocumentBundle bundle, Caller caller, DocumentSource source)
    {
        if (source.Prefix is { } prefix)
        {
            return await AddPrefixAsync(bundle, caller, prefix, source);
        }

        if (source.Id is { } id)
        {
            var isFound =
                UploadIds.IsOpenTo(caller, id)
                && await bundle.AddStoredAsync(source.Name!, id, () => blobs.ReadAsync(BlobArea.Payloads, UploadName(caller, id)));
            return isFound ? null : RouterError.NotFound($"This key has no upload '{id}'. It may have expired.");
        }

        bundle.Add(source.Name!, source.Text is { } text ? ("text", text) : DocumentText.Read(Convert.FromBase64String(source.Data ?? "")));
        return null;
    }

    private async Task<RouterError?> AddPrefixAsync(DocumentBundle bundle, Caller caller, string prefix, DocumentSource source)
    {
        if (!caller.MayRead(prefix))
        {
            var message = $"This key may not read '{Spelling.Shorten(prefix)}'. The admin grants that with the key's document_prefixes.";
            return new(ErrorCode.Forbidden, message);
        }

        var matcher = new Matcher(StringComparison.OrdinalIgnoreCase);
        matcher.AddIncludePatterns(AtAnyDepth(source.Include ?? ["*"]));
        matcher.AddExcludePatterns(AtAnyDepth(source.Exclude ?? []));

        var entries = await blobs.ListAsync(BlobArea.Documents, prefix).Take(MaxListed + 1).ToListAsync();
        if (entries.Count > MaxListed)
        {
            return RouterError.Invalid($"Over {MaxListed} files are under '{Spelling.Shorten(prefix)}'. Use a longer prefix.");
        }

        foreach (var entry in entries)
        {
            var relativePath = entry.Name[(prefix.LastIndexOf('/') + 1)..].TrimStart('/');
            var obstacle =
                !matcher.Match("/", relativePath).HasMatches ? "The patterns leave it out."
                : entry.Length > MaxBytes ? $"It is over {MaxBytes >> 20} MB."
                : null;
            if (obstacle is not null)
            {
                bundle.Skip(entry.Name, obstacle);
                continue;
            }

            await bundle.AddStoredAsync(
                entry.Name,
                $"/{entry.Name}",
                async () => await blobs.ReadAsync(BlobArea.Documents, entry.Name) ?? []
            );
        }

        return null;
    }

    // As in .gitignore, a pattern without a slash matches at any depth.
    private static IEnumerable<string> AtAnyDepth(IEnumerable<string> patterns) =>
        patterns.Select(pattern => pattern.Contains('/') ? pattern : $"**/{pattern}");

    private static string UploadName(Caller caller, string id) => $"uploads/{caller.KeyId}/{id}";
}
