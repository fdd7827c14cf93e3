namespace FunctionsRouter.Core.State;

/// <summary>Records which format the stored data has, so that a later release knows what to migrate, and an earlier one what not to touch.</summary>
internal sealed class StorageFormat(IStateStore store) : ISyncedState
{
    public const int Current = 1;

    private static readonly StateKey Key = new(StateTable.Settings, "format");

    private int _stored = Current;

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(30);

    public RouterError? Fault =>
        _stored <= Current
            ? null
            : new(
                ErrorCode.NotConfigured,
                $"The storage holds format {_stored}, and this release reads format {Current}. Upgrade the router."
            );

    public async Task SyncAsync() => _stored = (await store.UpdateAsync<Mark>(Key, mark => mark ?? new(Current)))!.Version;

    private sealed record Mark(int Version);
}
