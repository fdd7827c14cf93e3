namespace FunctionsRouter.Core.Providers.Conversation;

internal static class Neighbours
{
    /// <summary>Joins the parts of neighbouring turns that have one key, such as their role. A turn without parts is skipped.</summary>
    public static List<(TKey Key, JsonArray Parts)> Join<TKey>(IEnumerable<(TKey Key, List<JsonNode?> Parts)> turns)
    {
        var joined = new List<(TKey Key, JsonArray Parts)>();
        foreach (var (key, parts) in turns.Where(turn => turn.Parts.Count > 0))
        {
            if (joined.Count == 0 || !EqualityComparer<TKey>.Default.Equals(joined[^1].Key, key))
            {
                joined.Add((key, []));
            }

            parts.ForEach(joined[^1].Parts.Add);
        }

        return joined;
    }
}
