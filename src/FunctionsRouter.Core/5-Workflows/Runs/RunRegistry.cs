using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Runs;

/// <param name="ClaimedAt">When an instance last set out to start it.</param>
internal sealed record RunRecord(
    string Id,
    string KeyId,
    RunKind Kind,
    string BodyDigest,
    int Items,
    DateTimeOffset CreatedAt,
    DateTimeOffset ClaimedAt
)
{
    public EndUser? User { get; init; }

    /// <summary>It answers a background response.</summary>
    public bool IsResponse { get; init; }

    public DateTimeOffset? CancelledAt { get; init; }

    /// <summary>Where its steps are kept, if not under its id. A deleted run's id can be used again while one of its calls is still in flight.</summary>
    public string? StoreId { get; init; }
}

/// <summary>Which runs exist, and whose they are. Durable's own check of an id is not atomic, so an id is claimed here first.</summary>
internal sealed class RunRegistry(IStateStore store, IBlobStore blobs)
{
    private const string Everyone = "list";

    public RunStore StoreOf(RunIdentity run) => new(run.StoreId ?? run.Id, run.Expires, store, blobs);

    /// <summary>For reading and deleting.</summary>
    public RunStore StoreOf(RunRecord run) => new(run.StoreId ?? run.Id, default, store, blobs);

    /// <summary>Null once the run is deleted, even if another has taken its id.</summary>
    public async Task<RunRecord?> FindAsync(RunIdentity run) =>
        await FindAsync(run.Id) is { Value: var record } && record.StoreId == run.StoreId ? record : null;

    public Task<Stored<RunRecord>?> FindAsync(string id) => store.ReadAsync<RunRecord>(KeyOf(id));

    /// <summary>False if another instance was first.</summary>
    /// <param name="abandoned">A claim that was never followed by a start.</param>
    public async Task<bool> TryClaimAsync(RunRecord run, Stored<RunRecord>? abandoned)
    {
        if (await store.TryWriteAsync(KeyOf(run.Id), run, abandoned?.Version) is null)
        {
            return false;
        }

        await Task.WhenAll(Listings(run).Select(key => store.WriteAsync(key, run.Id)));
        return true;
    }

    public async Task<RunRecord> MarkCancelledAsync(RunRecord run, DateTimeOffset now) =>
        await store.UpdateAsync<RunRecord>(
            KeyOf(run.Id),
            stored => stored is { CancelledAt: null } ? stored with { CancelledAt = now } : stored
        ) ?? run;

    /// <summary>The ids that a caller may see, newest first. A row's key serves as a cursor.</summary>
    public IAsyncEnumerable<Stored<string>> ListAsync(Caller caller, string? from, int pageSize) =>
        store.ListAsync<string>(StateTable.Runs, caller.IsAdmin ? Everyone : ListOf(caller.KeyId, caller.SignedIn), from, pageSize);

    // The record goes last, so that a deletion which is cut short can be repeated.
    public async Task DeleteAsync(RunRecord run)
    {
        await StoreOf(run).DeleteAsync();
        await Task.WhenAll(Listings(run).Select(store.DeleteAsync));
        await store.DeleteAsync(KeyOf(run.Id));
    }

    private static StateKey KeyOf(string id) => new(StateTable.Runs, $"{id}:record");

    private static IEnumerable<StateKey> Listings(RunRecord run)
    {
        var row = $"{RowKeys.NewestFirst(run.CreatedAt)}-{run.Id}";
        string[] lists = [Everyone, ListOf(run.KeyId, null), ListOf(run.KeyId, run.User)];
        return lists.Distinct().Select(list => new StateKey(StateTable.Runs, list, row));
    }

    private static string ListOf(string keyId, EndUser? user) => user is null ? $"{Everyone}:{keyId}" : $"{Everyone}:{keyId}:{user.Tag()}";
}
