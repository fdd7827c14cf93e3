using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Documents;

internal sealed record Upload(string Id, string Type, int Characters, DateTimeOffset ExpiresAt);

/// <summary>Reads a request's documents into a message of their own, just before the last user message.</summary>
internal sealed class DocumentLoader(IBlobStore blobs, FileSources sources, TimeProvider time)
{
    /// <summary>For one file, and for the text of all files together.</summary>
    public const int MaxBytes = DocumentBundle.MaxBytes;

    private static readonly TimeSpan LongestRead = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(1);
    private static readonly RouterError RunCancelled = new(ErrorCode.Cancelled, "The run was cancelled.");

    public async Task<Result<Upload>> UploadAsync(Caller caller, byte[] file, int days, CancellationToken cancellation)
    {
        if (!DocumentText.Read(file, cancellation).TryGet(out var document, out var error) || string.IsNullOrWhiteSpace(document.Text))
        {
            return error ?? RouterError.Invalid("The document is empty. Send the file's bytes as the body.");
        }

        var upload = new Upload(UploadIds.New(caller.User), document.Type, document.Text.Length, time.GetUtcNow().AddDays(days));
        await blobs.WriteAsync(BlobArea.Payloads, UploadName(caller, upload.Id), file, upload.ExpiresAt);
        return upload;
    }

    /// <param name="deadline">Null for work of a run that has no deadline of its own.</param>
    public async ValueTask<Result<ChatRequest>> AttachAsync(
        RequestContext context,
        ChatRequest request,
        DateTimeOffset? deadline,
        CancellationToken cancellation
    )
    {
        if (request.Documents is not { } entries)
        {
            return request;
        }

        var left = deadline - time.GetUtcNow() ?? LongestRead;
        using var timeout = new CancellationTokenSource(TimeSpan.FromTicks(Math.Clamp(left.Ticks, 0, LongestRead.Ticks)), time);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, timeout.Token);
        try
        {
            return context.Scope.Run is { } run && entries.Any(entry => entry.Text is null)
                ? await UnlessCancelledAsync(run, () => ReadAsync(context, request, stop.Token))
                : await ReadAsync(context, request, stop.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return new RouterError(ErrorCode.Timeout, "The time ran out while the documents were being read.") { Param = "documents" };
        }
        finally
        {
            await stop.CancelAsync();
        }
    }

    // A run is cancelled through storage, perhaps by another instance.
    private async Task<Result<ChatRequest>> UnlessCancelledAsync(IRunState run, Func<Task<Result<ChatRequest>>> read)
    {
        Task<Result<ChatRequest>>? reading = null;
        while (!await run.IsCancelledAsync())
        {
            reading ??= Task.Run(read);
            if (await Task.WhenAny(reading, Task.Delay(LookEvery, time)) == reading)
            {
                return await reading;
            }
        }

        return RunCancelled;
    }

    private async Task<Result<ChatRequest>> ReadAsync(RequestContext context, ChatRequest request, CancellationToken cancellation)
    {
        var bundle = new DocumentBundle(cancellation);
        foreach (var entry in request.Documents!)
        {
            if (await AddAsync(bundle, context, entry, cancellation) is { } error)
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

    private async Task<RouterError?> AddAsync(
        DocumentBundle bundle,
        RequestContext context,
        DocumentSource entry,
        CancellationToken cancellation
    )
    {
        var caller = context.Caller;
        if ((entry.Source ?? entry.Prefix) is not null)
        {
            return sources.Open(caller, context.Config, entry.Source, entry.Prefix ?? "").TryGet(out var source, out var error)
                ? await SourceReader.AddAsync(bundle, source, entry, cancellation)
                : error;
        }

        if (entry.Id is { } id)
        {
            var missing = RouterError.NotFound($"This key has no upload '{id}'. It may have expired.");
            async Task<Result<byte[]>> Download() =>
                await blobs.ReadAsync(BlobArea.Payloads, UploadName(caller, id)).WaitAsync(cancellation) is { } file ? file : missing;
            return UploadIds.IsOpenTo(caller, id) ? await bundle.AddStoredAsync(entry.Name!, id, Download) : missing;
        }

        bundle.Add(
            entry.Name!,
            entry.Text is { } text
                ? new FileText("text", text)
                : DocumentText.Read(Convert.FromBase64String(entry.Data ?? ""), cancellation)
        );
        return null;
    }

    private static string UploadName(Caller caller, string id) => $"uploads/{caller.KeyId}/{id}";
}
