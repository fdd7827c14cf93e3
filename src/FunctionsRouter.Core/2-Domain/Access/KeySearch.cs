using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Access;

/// <summary>One page of keys, newest first.</summary>
/// <param name="Text">Each of its words must be in the name or the id.</param>
internal sealed record KeySearch(string? Text, KeyStatus? Status, string? Cursor, int Limit)
{
    /// <summary>The cursor is the place of the page's first key, so keys that come and go shift no page.</summary>
    public (List<CallerKey> Keys, string? NextCursor, int Total) In(IEnumerable<CallerKey> keys, DateTimeOffset now)
    {
        var words = Text?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [];
        var found = keys.Where(key => (Status is null || key.StatusAt(now) == Status) && words.All(word => Has(key, word))).ToList();
        var page = found
            .Select(key => (Key: key, Place: $"{RowKeys.NewestFirst(key.CreatedAt)}-{key.Id}"))
            .Where(entry => string.CompareOrdinal(entry.Place, Cursor) >= 0)
            .OrderBy(entry => entry.Place, StringComparer.Ordinal)
            .Take(Limit + 1)
            .ToList();
        return ([.. page.Take(Limit).Select(entry => entry.Key)], page.ElementAtOrDefault(Limit).Place, found.Count);
    }

    private static bool Has(CallerKey key, string word) =>
        key.Spec.Name.Contains(word, StringComparison.OrdinalIgnoreCase) || key.Id.Contains(word, StringComparison.OrdinalIgnoreCase);
}
