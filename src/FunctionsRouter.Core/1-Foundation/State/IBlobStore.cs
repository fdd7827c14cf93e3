namespace FunctionsRouter.Core.State;

internal enum BlobArea
{
    /// <summary>What the router stores for itself: large prompts, answers and learned state.</summary>
    Payloads,

    /// <summary>Files that users place for the router to read.</summary>
    Documents,
}

internal sealed record BlobEntry(string Name, long Length);

/// <summary>Values too large for a table row.</summary>
internal interface IBlobStore
{
    Task WriteAsync(BlobArea area, string name, ReadOnlyMemory<byte> content, DateTimeOffset? expires = null);

    Task<byte[]?> ReadAsync(BlobArea area, string name);

    IAsyncEnumerable<BlobEntry> ListAsync(BlobArea area, string prefix);

    Task DeletePrefixAsync(BlobArea area, string prefix);

    /// <summary>Deletes expired blobs, and says how many.</summary>
    Task<int> PurgeAsync(CancellationToken cancellation);
}
