using Azure;
using Azure.Data.Tables;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Storage;

internal sealed class TableStateStore(StorageAccount account, StorageCalls calls, TimeProvider time) : IStateStore
{
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(5);
    private static readonly string[] KeysOnly = ["PartitionKey", "RowKey"];

    private readonly Dictionary<StateTable, TableClient> _tables = Connect(account.Tables());

    public async Task<Stored<T>?> ReadAsync<T>(StateKey key) =>
        await FindAsync(key) is { } entity && TableRows.IsLive(entity, time.GetUtcNow()) ? TableRows.Read<T>(entity) : null;

    public IAsyncEnumerable<Stored<T>> ListAsync<T>(StateTable table, string partition, string? from = null, int pageSize = 1000) =>
        Query(table, InPartition(partition) + (from is null ? "" : $" and RowKey ge '{TableRows.Encode(from)}'"), null, pageSize)
            .Where(entity => TableRows.IsLive(entity, time.GetUtcNow()))
            .Select(TableRows.Read<T>);

    public Task WriteAsync<T>(StateKey key, T value, DateTimeOffset? expires = null) =>
        WriteAsync(key, (table, token) => table.UpsertEntityAsync(TableRows.From(key, value, expires), TableUpdateMode.Replace, token));

    public async Task<string?> TryWriteAsync<T>(StateKey key, T value, string? version, DateTimeOffset? expires = null)
    {
        var entity = TableRows.From(key, value, expires);
        Task<Response> Write(TableClient table, CancellationToken token) =>
            version is null
                ? table.AddEntityAsync(entity, token)
                : table.UpdateEntityAsync(entity, new(version), TableUpdateMode.Replace, token);
        var written = await StorageCalls.OrNothing(WriteAsync(key, Write));

        // An expired row reads as absent, but is still in the way of an insert.
        if (written is null && version is null && await FindAsync(key) is { } old && !TableRows.IsLive(old, time.GetUtcNow()))
        {
            return await TryWriteAsync(key, value, old.ETag.ToString(), expires);
        }

        return written?.Headers.ETag?.ToString();
    }

    public Task DeleteAsync(StateKey key) =>
        DeleteAsync(key.Table, new(TableRows.Encode(key.Partition), TableRows.Encode(key.Row)), ETag.All);

    public Task DeletePartitionAsync(StateTable table, string partition) =>
        DeleteAllAsync(table, InPartition(partition), CancellationToken.None);

    public async Task<int> PurgeAsync(CancellationToken cancellation)
    {
        var count = 0;
        foreach (var table in _tables.Keys)
        {
            count += await DeleteAllAsync(table, TableClient.CreateQueryFilter($"Expires lt {time.GetUtcNow()}"), cancellation);
        }

        return count;
    }

    private async Task<TableEntity?> FindAsync(StateKey key)
    {
        var table = _tables[key.Table];
        var (partition, row) = (TableRows.Encode(key.Partition), TableRows.Encode(key.Row));
        var found = await calls.RunAsync(
            Limit,
            token => table.GetEntityIfExistsAsync<TableEntity>(partition, row, cancellationToken: token)
        );
        return found.HasValue ? found.Value : null;
    }

    private Task<Response> WriteAsync(StateKey key, Func<TableClient, CancellationToken, Task<Response>> write) =>
        calls.WriteAsync(Limit, token => write(_tables[key.Table], token), _tables[key.Table].CreateIfNotExistsAsync);

    // A query may itself take five seconds before it returns a page.
    private IAsyncEnumerable<TableEntity> Query(StateTable table, string filter, string[]? select, int pageSize) =>
        calls.ListAsync(
            select is null ? Limit : 4 * Limit,
            token => _tables[table].QueryAsync<TableEntity>(filter, pageSize, select, token),
            pageSize
        );

    // By ETag, so that a row written since the query stays.
    private async Task<int> DeleteAllAsync(StateTable table, string filter, CancellationToken cancellation)
    {
        var count = 0;
        await Parallel.ForEachAsync(
            Query(table, filter, KeysOnly, 1000),
            new ParallelOptions { MaxDegreeOfParallelism = 8, CancellationToken = cancellation },
            async (entity, _) =>
            {
                await DeleteAsync(table, entity, entity.ETag);
                Interlocked.Increment(ref count);
            }
        );
        return count;
    }

    private Task<Response?> DeleteAsync(StateTable table, TableEntity entity, ETag version) =>
        StorageCalls.OrNothing(
            calls.RunAsync(Limit, token => _tables[table].DeleteEntityAsync(entity.PartitionKey, entity.RowKey, version, token))
        );

    private static string InPartition(string partition) => $"PartitionKey eq '{TableRows.Encode(partition)}'";

    private static Dictionary<StateTable, TableClient> Connect(TableServiceClient service) =>
        Enum.GetValues<StateTable>().ToDictionary(table => table, table => service.GetTableClient($"Router{table}"));
}
