namespace FunctionsRouter.Core.State;

internal static class StateUpdates
{
    private const int MaxConflicts = 30;

    /// <summary>
    /// Reads, changes and writes one value, starting over when another instance wrote in between.
    /// <paramref name="change"/> may run several times, and returns its argument to write nothing.
    /// </summary>
    public static async Task<T?> UpdateAsync<T>(this IStateStore store, StateKey key, Func<T?, T?> change, DateTimeOffset? expires = null)
        where T : class => (await store.UpdateFromAsync(key, null, change, expires))?.Value;

    /// <param name="known">The value as it was last seen, which saves the read if it still stands.</param>
    public static async Task<Stored<T>?> UpdateFromAsync<T>(
        this IStateStore store,
        StateKey key,
        Stored<T>? known,
        Func<T?, T?> change,
        DateTimeOffset? expires
    )
        where T : class
    {
        for (var conflicts = 0; conflicts < MaxConflicts; conflicts++)
        {
            var stored = conflicts == 0 && known is not null ? known : await store.ReadAsync<T>(key);
            var next = change(stored?.Value);
            if (next is null || ReferenceEquals(next, stored?.Value))
            {
                return next is null ? null : stored;
            }

            if (await store.TryWriteAsync(key, next, stored?.Version, expires) is { } version)
            {
                return new(key.Row, next, version);
            }
        }

        throw new StorageUnavailableException($"Too many instances are changing one row of {key.Table}.");
    }
}
