namespace FunctionsRouter.Core.State;

/// <param name="Version">Opaque; hand it back to replace the value only if nobody else has.</param>
internal sealed record Stored<T>(string Row, T Value, string Version);

/// <summary>
/// Small values that all instances share. An expired value reads as absent.
/// Every call ends in bounded time, with <see cref="StorageUnavailableException"/> if it must.
/// </summary>
internal interface IStateStore
{
    /// <summary>The longest value, in characters of JSON.</summary>
    const int MaxValueLength = 450_000;

    Task<Stored<T>?> ReadAsync<T>(StateKey key);

    /// <summary>The values of one partition in row order, from the row <paramref name="from"/> on.</summary>
    IAsyncEnumerable<Stored<T>> ListAsync<T>(StateTable table, string partition, string? from = null, int pageSize = 1000);

    Task WriteAsync<T>(StateKey key, T value, DateTimeOffset? expires = null);

    /// <summary>Writes only if the row still has <paramref name="version"/> (null: is absent). Gives the new version, or null on a conflict.</summary>
    Task<string?> TryWriteAsync<T>(StateKey key, T value, string? version, DateTimeOffset? expires = null);

    Task DeleteAsync(StateKey key);

    Task DeletePartitionAsync(StateTable table, string partition);

    /// <summary>Deletes expired rows, and says how many.</summary>
    Task<int> PurgeAsync(CancellationToken cancellation);
}
