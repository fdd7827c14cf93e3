using System.Security.Cryptography;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Access;

/// <summary>
/// The one row that instances watch. It names the keys that changed last, so that a change costs each instance one read and not a list of all keys.
/// It is a text, as in the first release, which wrote a bare id there and goes by the row's version alone.
/// </summary>
internal sealed class KeyChangeMark(IStateStore store)
{
    private const int MaxEntries = 256;

    private static readonly StateKey Key = new(StateTable.Keys, "changed");

    private readonly Lock _gate = new();
    private List<string> _unwritten = [];
    private Task _writeUnderWay = Task.CompletedTask;
    private Task? _nextWrite;

    /// <summary>The ids of the keys that changed between two readings. Null if the row does not reach back that far.</summary>
    public static List<string>? Between(Stored<string>? before, Stored<string>? after)
    {
        if (before?.Version == after?.Version)
        {
            return [];
        }

        var entries = after?.Value.Split(' ') ?? [];
        var seen = before?.Value.Split(' ')[^1] is { } last && last.Contains('.') ? Array.IndexOf(entries, last) : -1;
        return seen < 0 ? null : [.. entries[(seen + 1)..].Select(entry => entry.Split('.')[0]).Distinct()];
    }

    public Task<Stored<string>?> ReadAsync() => store.ReadAsync<string>(Key);

    /// <summary>Changes that arrive during a write share the next one, so that they do not compete for the row.</summary>
    public Task AddAsync(string id)
    {
        lock (_gate)
        {
            _unwritten.Add($"{id}.{RandomNumberGenerator.GetHexString(8, lowercase: true)}");
            return _nextWrite ??= Task.Run(WriteInTurnAsync);
        }
    }

    private async Task WriteInTurnAsync()
    {
        await _writeUnderWay.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        List<string> added;
        lock (_gate)
        {
            (added, _unwritten) = (_unwritten, []);
            (_writeUnderWay, _nextWrite) = (_nextWrite!, null);
        }

        await store.UpdateAsync<string>(Key, text => string.Join(' ', (text?.Split(' ') ?? []).Concat(added).TakeLast(MaxEntries)));
    }
}
