namespace FunctionsRouter.Core.Providers;

/// <summary>Writes a tool's schema as one object, for a model that refuses `anyOf`, `oneOf` and `allOf` at its root.</summary>
internal static class RootUnion
{
    private static readonly string[] Keywords = ["anyOf", "oneOf", "allOf"];

    public static bool IsIn(JsonElement schema) => Array.Exists(Keywords, keyword => schema.Get(keyword).Exists());

    /// <summary>It offers the properties of every branch, and its description says how they go together.</summary>
    public static JsonObject Flatten(JsonElement schema)
    {
        var flat = schema.Editable();
        var union = new JsonObject();
        foreach (var keyword in Keywords.Where(flat.ContainsKey))
        {
            flat.Remove(keyword);
            union[keyword] = schema.Get(keyword).Node();
        }

        var properties = schema.Get("properties").Editable();
        var ofBranches = Keywords
            .SelectMany(keyword => schema.Get(keyword).Items())
            .SelectMany(branch => Resolve(branch, schema).Get("properties").Fields());
        foreach (var named in ofBranches.GroupBy(property => property.Name, property => property.Value))
        {
            var forms = named.DistinctBy(form => form.GetRawText()).Select(form => form.Node()).ToList();
            properties.TryAdd(named.Key, forms is [var only] ? only : new JsonObject { ["anyOf"] = forms.ToJsonArray() });
        }

        flat["type"] = "object";
        flat["properties"] = properties;
        flat["description"] =
            $"{schema.Get("description").Text()} The input must also fit this schema: {RouterJson.Serialize(union)}".TrimStart();
        return flat;
    }

    private static JsonElement Resolve(JsonElement branch, JsonElement root) =>
        branch.Get("$ref").Text()?.Split('/') is ["#", var section, var name] ? root.Get(section).Get(name) : branch;
}
