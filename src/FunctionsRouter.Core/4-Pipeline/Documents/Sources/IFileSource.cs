namespace FunctionsRouter.Core.Documents;

/// <summary>A place that holds files by name: the router's blobs, a directory or a bucket. Globs and limits are applied above it.</summary>
internal interface IFileSource
{
    /// <summary>The files whose names begin with the prefix. It stops once it has more than <paramref name="limit"/>.</summary>
    Task<Result<List<ListedFile>>> ListAsync(string prefix, int limit, CancellationToken cancellation);

    /// <summary>An error with the code SourceUnavailable is about the whole source, and any other about this file alone.</summary>
    Task<Result<byte[]>> ReadAsync(string name, CancellationToken cancellation);
}
