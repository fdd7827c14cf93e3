using FunctionsRouter.Core.State;

namespace FunctionsRouter.Tests.Limits;

/// <summary>Storage for one limit, in memory.</summary>
internal sealed class OneRow : IStateStore
{
    private object? _value;
    private int _version;

    public bool IsFailing { get; set; }

    /// <summary>Writes wait for this.</summary>
    public Task Delay { get; set; } = Task.CompletedTask;

    public Task<Stored<T>?> ReadAsync<T>(StateKey key) =>
        Task.FromResult(_value is T value ? new Stored<T>("", value, $"{_version}") : null);

    public async Task<string?> TryWriteAsync<T>(StateKey key, T value, string? version, DateTimeOffset? expires = null)
    {
        await Delay;
        if (_value is not null && version != $"{_version}")
        {
            return null;
        }

        _value = IsFailing ? throw new StorageUnavailableException("It is down.") : value;
        return $"{++_version}";
    }

    public IAsyncEnumerable<Stored<T>> ListAsync<T>(StateTable table, string partition, string? from = null, int pageSize = 1000) =>
        throw new NotSupportedException();

    public Task WriteAsync<T>(StateKey key, T value, DateTimeOffset? expires = null) => throw new NotSupportedException();

    public Task DeleteAsync(StateKey key) => throw new NotSupportedException();

    public Task DeletePartitionAsync(StateTable table, string partition) => throw new NotSupportedException();

    public Task<int> PurgeAsync(CancellationToken cancellation) => throw new NotSupportedException();
}
