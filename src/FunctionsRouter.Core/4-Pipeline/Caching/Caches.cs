using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Caching;

internal sealed class Caches(IStateStore store, IBlobStore blobs, StorageHealth storage, TimeProvider time) : ISyncedState, IDisposable
{
    public SharedCache Responses { get; } = new("responses", store, blobs, storage, time);

    public SharedCache Classifications { get; } = new("classifications", store, blobs, storage, time);

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(1);

    public Task SyncAsync() => Task.WhenAll(Responses.SyncAsync(), Classifications.SyncAsync());

    public Task FlushAsync() => SyncAsync();

    public void Dispose()
    {
        Responses.Dispose();
        Classifications.Dispose();
    }
}
