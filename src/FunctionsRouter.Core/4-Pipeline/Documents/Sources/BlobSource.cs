using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Documents;

/// <summary>The documents container of the router's own storage account.</summary>
internal sealed class BlobSource(IBlobStore blobs) : IFileSource
{
    public async Task<Result<List<ListedFile>>> ListAsync(string prefix, int limit, CancellationToken cancellation) =>
        await blobs
            .ListAsync(BlobArea.Documents, prefix)
            .Take(limit + 1)
            .Select(blob => new ListedFile(blob.Name, blob.Length))
            .ToListAsync(cancellation);

    public async Task<Result<byte[]>> ReadAsync(string name, CancellationToken cancellation) =>
        await blobs.ReadAsync(BlobArea.Documents, name).WaitAsync(cancellation) is { } file ? file : ListedFile.Gone;
}
