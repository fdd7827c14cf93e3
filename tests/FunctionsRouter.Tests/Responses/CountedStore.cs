using FunctionsRouter.Core.Responses;
using FunctionsRouter.Core.State;
using Microsoft.Extensions.DependencyInjection;

namespace FunctionsRouter.Tests.Responses;

/// <summary>Counts what stored responses ask of a real store, and can fail its writes.</summary>
internal sealed class CountedStore(IStateStore inner) : IStateStore
{
    public int Calls { get; private set; }

    /// <summary>The length of each value.</summary>
    public List<int> Written { get; } = [];

    public bool IsDown { get; set; }

    /// <summary>A router that keeps its responses here.</summary>
    public async Task<Instance> StartAsync(string storage)
    {
        var app = RouterFixture.Build(
            storage,
            TimeProvider.System,
            services => services.AddSingleton(provider => new ResponseStore(this, provider.GetRequiredService<IBlobStore>()))
        );
        await app.StartAsync();
        return new(app);
    }

    public Task<Stored<T>?> ReadAsync<T>(StateKey key) => Counted().ReadAsync<T>(key);

    public IAsyncEnumerable<Stored<T>> ListAsync<T>(StateTable table, string partition, string? from = null, int pageSize = 1000) =>
        Counted().ListAsync<T>(table, partition, from, pageSize);

    public Task WriteAsync<T>(StateKey key, T value, DateTimeOffset? expires = null) => Counted().WriteAsync(key, value, expires);

    public Task<string?> TryWriteAsync<T>(StateKey key, T value, string? version, DateTimeOffset? expires = null)
    {
        Written.Add(RouterJson.Serialize(value).Length);
        return Counted().TryWriteAsync(key, value, version, expires);
    }

    public Task DeleteAsync(StateKey key) => Counted().DeleteAsync(key);

    public Task DeletePartitionAsync(StateTable table, string partition) => Counted().DeletePartitionAsync(table, partition);

    public Task<int> PurgeAsync(CancellationToken cancellation) => Counted().PurgeAsync(cancellation);

    private IStateStore Counted()
    {
        Calls++;
        return IsDown ? throw new StorageUnavailableException("The test has stopped storage.") : inner;
    }
}
