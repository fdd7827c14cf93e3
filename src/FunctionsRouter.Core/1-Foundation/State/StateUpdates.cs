namespace FunctionsRouter.Core.State;

internal static class StateUpdates
{
    private const int MaxConflicts = 30;

    /// <summary>
    /// Reads, changes and writes one value, starting over when another instance wrote in between.
    /// <paramref name="change"/> may run several times, and returns its argument to write nothing.
    /// </summary>
    public static async Task<T?> UpdateAsync<T>(this IStateStore store, StateKey key, Func<T?, T?> change, DateTimeOffset? expires = null)
        where T : class
    {
        for (var conflicts = 0; conflicts < MaxConflicts; conflicts++)
        {
            var stored = await store.ReadAsync<T>(key);
            var next = change(stored?.Value);
            var isUnchanged = ReferenceEquals(next, stored?.Value);
            if (next is null || isUnchanged || await store.TryWriteAsync(key, next, stored?.Version, expires) is not null)
            {
                return next;
            }
        }

        throw new StorageUnavailableException($"Too many instances are changing one row of {key.Table}.");
    }
}
