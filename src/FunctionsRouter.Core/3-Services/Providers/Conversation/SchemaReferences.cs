namespace FunctionsRouter.Core.Providers.Conversation;

internal static class SchemaReferences
{
    /// <summary>Whether the root, or one of its definitions, refers to itself, directly or through others.</summary>
    public static bool HaveCycle(JsonElement schema)
    {
        string[] sections = ["$defs", "definitions"];
        var needs = new Dictionary<string, HashSet<string>>
        {
            ["#"] = [.. schema.Fields().Where(field => !sections.Contains(field.Name)).SelectMany(In)],
        };
        foreach (var section in sections)
        {
            foreach (var definition in schema.Get(section).Fields())
            {
                needs[$"#/{section}/{definition.Name}"] = [.. In(definition)];
            }
        }

        // Whatever needs nothing that is left is set aside. Only cycles, and what leads to them, remain.
        var users = needs
            .SelectMany(entry => entry.Value.Select(target => (User: entry.Key, Target: target)))
            .ToLookup(pair => pair.Target, pair => pair.User);
        var waiting = needs.ToDictionary(entry => entry.Key, entry => entry.Value.Count(needs.ContainsKey));
        var free = new Queue<string>(waiting.Keys.Where(name => waiting[name] == 0));
        while (free.TryDequeue(out var name))
        {
            foreach (var user in users[name].Where(user => --waiting[user] == 0))
            {
                free.Enqueue(user);
            }
        }

        return waiting.Values.Any(count => count > 0);
    }

    private static IEnumerable<string> In(JsonProperty field) =>
        field.NameEquals("$ref") && field.Value.Text() is { } target ? [target] : In(field.Value);

    private static IEnumerable<string> In(JsonElement json) => json.Items().SelectMany(In).Concat(json.Fields().SelectMany(In));
}
