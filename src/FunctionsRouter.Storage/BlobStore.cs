using System.Globalization;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Storage;

internal sealed class BlobStore(StorageAccount account, StorageCalls calls, StorageHealth health, TimeProvider time) : IBlobStore
{
    public const string DocumentsContainer = "documents";

    private const string Expires = "expires";

    private readonly Lazy<BlobServiceClient> _service = new(account.Blobs);

    // A large blob may take a while, but in a known outage nobody should wait that long.
    private TimeSpan Limit => TimeSpan.FromSeconds(health.IsDown ? 3 : 30);

    public Task WriteAsync(BlobArea area, string name, ReadOnlyMemory<byte> content, DateTimeOffset? expires = null)
    {
        var options = new BlobUploadOptions
        {
            Metadata = expires is { } at ? new Dictionary<string, string> { [Expires] = $"{at:O}" } : null,
        };
        return calls.WriteAsync(
            Limit,
            token => Container(area).GetBlobClient(name).UploadAsync(BinaryData.FromBytes(content), options, token),
            token => Container(area).CreateIfNotExistsAsync(cancellationToken: token)
        );
    }

    public async Task<byte[]?> ReadAsync(BlobArea area, string name)
    {
        var found = await StorageCalls.OrNothing(calls.RunAsync(Limit, Container(area).GetBlobClient(name).DownloadContentAsync));
        return found is { Value: var blob } && !IsExpired(blob.Details.Metadata) ? blob.Content.ToArray() : null;
    }

    public IAsyncEnumerable<BlobEntry> ListAsync(BlobArea area, string prefix) =>
        Items(area, prefix).Select(item => new BlobEntry(item.Name, item.Properties.ContentLength ?? 0));

    public Task DeletePrefixAsync(BlobArea area, string prefix) => DeleteAsync(area, Items(area, prefix), CancellationToken.None);

    public Task<int> PurgeAsync(CancellationToken cancellation) =>
        DeleteAsync(BlobArea.Payloads, Items(BlobArea.Payloads, "").Where(item => IsExpired(item.Metadata)), cancellation);

    private async Task<int> DeleteAsync(BlobArea area, IAsyncEnumerable<BlobItem> items, CancellationToken cancellation)
    {
        var count = 0;
        await foreach (var item in items.WithCancellation(cancellation))
        {
            var unchanged = new BlobRequestConditions { IfMatch = item.Properties.ETag };
            await StorageCalls.OrNothing(
                calls.RunAsync(
                    Limit,
                    token => Container(area).DeleteBlobIfExistsAsync(item.Name, conditions: unchanged, cancellationToken: token)
                )
            );
            count++;
        }

        return count;
    }

    private IAsyncEnumerable<BlobItem> Items(BlobArea area, string prefix) =>
        calls.ListAsync(Limit, token => Container(area).GetBlobsAsync(BlobTraits.Metadata, BlobStates.None, prefix, token));

    private bool IsExpired(IDictionary<string, string>? metadata) =>
        metadata?.TryGetValue(Expires, out var text) == true
        && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out var at)
        && at <= time.GetUtcNow();

    private BlobContainerClient Container(BlobArea area) =>
        _service.Value.GetBlobContainerClient(area == BlobArea.Documents ? DocumentsContainer : "router-payloads");
}
