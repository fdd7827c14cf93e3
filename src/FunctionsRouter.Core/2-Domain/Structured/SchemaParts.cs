namespace FunctionsRouter.Core.Structured;

/// <summary>Divides an object's schema by its properties, where values that fit the parts are sure to fit the whole.</summary>
internal static class SchemaParts
{
    private const int FewestFields = 4;
    private const int FieldsToAPart = 8;
    private const int MaxParts = 8;

    // Any other keyword, such as oneOf or dependentRequired, may tie one property to another.
    private static readonly string[] Harmless =
    [
        "type",
        "properties",
        "required",
        "additionalProperties",
        "title",
        "description",
        "$schema",
        "$comment",
        .. SchemaDefinitions.Sections,
    ];

    /// <summary>The error says why the schema must stay whole.</summary>
    public static Result<List<JsonElement>> Of(JsonElement schema)
    {
        var properties = schema.Get("properties").Fields().DistinctBy(property => property.Name).ToList();
        if (Obstacle(schema, properties) is { } obstacle)
        {
            return RouterError.Invalid(obstacle);
        }

        var definitions = new SchemaDefinitions(schema);
        var sizes = properties.ConvertAll(property => Math.Max(1, definitions.FieldsIn(property.Value)));
        var total = sizes.Sum();
        if (properties.Count < 2 || total < FewestFields)
        {
            return RouterError.Invalid($"The schema needs two properties, and {FewestFields} fields in all.");
        }

        // Neighbours stay together, since a field often builds on the one before it.
        var count = Math.Clamp((total + FieldsToAPart - 1) / FieldsToAPart, 2, MaxParts);
        var before = 0;
        int PartOf(int size) => (2 * (before += size) - size) * count / (2 * total);
        return properties
            .Zip(sizes)
            .GroupBy(entry => PartOf(entry.Second), entry => entry.First)
            .Select(part => Part(schema, definitions, [.. part]))
            .ToList();
    }

    /// <summary>Each property from the part that was asked for it, in the schema's order. Others that the schema allows come after.</summary>
    public static JsonObject Join(IReadOnlyList<JsonElement> parts, IReadOnlyList<JsonElement> values)
    {
        var whole = new JsonObject();
        var declared = new HashSet<string>();
        foreach (var (part, value) in parts.Zip(values))
        {
            foreach (var property in part.Get("properties").Fields())
            {
                declared.Add(property.Name);
                if (value.TryGetProperty(property.Name, out var given))
                {
                    whole[property.Name] = given.Node();
                }
            }
        }

        foreach (var other in values.SelectMany(value => value.Fields()).Where(field => !declared.Contains(field.Name)))
        {
            whole.TryAdd(other.Name, other.Value.Node());
        }

        return whole;
    }

    private static string? Obstacle(JsonElement schema, List<JsonProperty> properties) =>
        !schema.Get("type").Is("object") ? "The schema is not that of an object."
        : schema.Fields().Select(field => field.Name).Except(Harmless).FirstOrDefault() is { } keyword
            ? $"The schema's '{Spelling.Shorten(keyword)}' concerns the object as a whole."
        : schema.Get("additionalProperties").IsObject()
        || schema.Get("required").Items().Select(name => name.ToString()).Except(properties.Select(property => property.Name)).Any()
            ? "The schema has rules for properties that it does not list."
        : SchemaDefinitions.References(schema).FirstOrDefault(target => SchemaDefinitions.NameOf(target) is null) is { } reference
            ? $"The reference '{Spelling.Shorten(reference)}' does not point into $defs."
        : null;

    private static JsonElement Part(JsonElement schema, SchemaDefinitions definitions, List<JsonProperty> own)
    {
        var part = schema.Editable();
        part["properties"] = new JsonObject(own.Select(property => KeyValuePair.Create(property.Name, property.Value.Node())));
        part["required"] = schema
            .Get("required")
            .Items()
            .Where(name => own.Exists(property => name.Is(property.Name)))
            .Select(name => name.Node())
            .ToJsonArray();
        var reached = definitions.ReachedFrom(own.Select(property => property.Value));
        foreach (var section in SchemaDefinitions.Sections)
        {
            var used = schema.Get(section).Fields().Where(definition => reached.Contains((section, definition.Name)));
            part[section] = new JsonObject(
                used.DistinctBy(definition => definition.Name)
                    .Select(definition => KeyValuePair.Create(definition.Name, definition.Value.Node()))
            );
            if (part[section]!.AsObject().Count == 0)
            {
                part.Remove(section);
            }
        }

        return RouterJson.Element(part);
    }
}
