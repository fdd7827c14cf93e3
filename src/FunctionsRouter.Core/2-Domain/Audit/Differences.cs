namespace FunctionsRouter.Core.Audit;

/// <summary>The fields in which two values differ, with what may be shown of each.</summary>
internal static class Differences
{
    private const int MaxPathLength = 200;

    public static List<FieldChange> Between<T>(T? before, T after) =>
        [.. Compare("", RouterJson.Element(before), RouterJson.Element(after))];

    private static IEnumerable<FieldChange> Compare(string path, JsonElement from, JsonElement to) =>
        from.Exists() && to.Exists() ? (JsonElement.DeepEquals(from, to) ? [] : CompareUnequal(path, from, to))
        : path.Length == 0 ? CompareMembers(path, from, to)
        : from.Exists() || to.Exists() ? [Change(path, from, to)]
        : [];

    private static IEnumerable<FieldChange> CompareUnequal(string path, JsonElement from, JsonElement to) =>
        from.IsObject() && to.IsObject() && !ShownValue.IsHidden(path) ? CompareMembers(path, from, to)
        : ById(from) is { } before && ById(to) is { } after && !ShownValue.IsHidden(path) ? CompareEntries(path, before, after)
        : [Change(path, from, to)];

    private static IEnumerable<FieldChange> CompareMembers(string path, JsonElement from, JsonElement to) =>
        to.Fields()
            .Concat(from.Fields())
            .Select(field => field.Name)
            .Distinct()
            .SelectMany(name => Compare(path.Length == 0 ? name : $"{path}.{name}", from.Get(name), to.Get(name)));

    // By id and not by position, so that removing one model does not look like a change to all that follow it.
    private static IEnumerable<FieldChange> CompareEntries(
        string path,
        OrderedDictionary<string, JsonElement> from,
        OrderedDictionary<string, JsonElement> to
    )
    {
        var changes = to
            .Keys.Union(from.Keys)
            .SelectMany(id => Compare($"{path}[{id}]", from.GetValueOrDefault(id), to.GetValueOrDefault(id)));
        var keepsOrder = from.Keys.Where(to.ContainsKey).SequenceEqual(to.Keys.Where(from.ContainsKey));
        return keepsOrder
            ? changes
            : changes.Append(Change(path, RouterJson.Element(from.Keys.ToList()), RouterJson.Element(to.Keys.ToList())));
    }

    private static OrderedDictionary<string, JsonElement>? ById(JsonElement list)
    {
        var entries = new OrderedDictionary<string, JsonElement>();
        return list.IsArray() && list.Items().All(item => item.Get("id").Text() is { } id && entries.TryAdd(id, item)) ? entries : null;
    }

    private static FieldChange Change(string path, JsonElement from, JsonElement to) =>
        new(Spelling.Shorten(path, MaxPathLength), ShownValue.Of(path, from), ShownValue.Of(path, to));
}
