using FunctionsRouter.Core.Catalog;

namespace FunctionsRouter.Core.Providers.Conversation;

/// <summary>A JSON Schema without what one model refuses. The router then checks the answer against the caller's own schema.</summary>
internal sealed class FittedSchema
{
    // The model is still told of a bound that it cannot enforce.
    private static readonly Dictionary<string, string> InWords = new()
    {
        ["minimum"] = "At least #.",
        ["maximum"] = "At most #.",
        ["exclusiveMinimum"] = "Above #.",
        ["exclusiveMaximum"] = "Below #.",
        ["multipleOf"] = "A multiple of #.",
        ["minLength"] = "At least # characters.",
        ["maxLength"] = "At most # characters.",
        ["minItems"] = "At least # items.",
        ["maxItems"] = "At most # items.",
        ["format"] = "Written as #.",
    };

    private readonly ParameterRules _rules;
    private readonly SortedSet<string> _removed = new(StringComparer.Ordinal);
    private bool _closed;

    public FittedSchema(JsonElement schema, ParameterRules rules)
    {
        _rules = rules;
        Json = Fit(schema);
        IsUsable &= rules.ClosedSchemas != true || !SchemaReferences.HaveCycle(schema);
    }

    public JsonNode? Json { get; }

    /// <summary>False if closing its objects would forbid what it allows on purpose, as with a map, or if it contains itself.</summary>
    public bool IsUsable { get; private set; } = true;

    public static bool IsNeeded(ParameterRules rules) =>
        rules.RefusedKeywords is { Count: > 0 } || rules.StringFormats is not null || rules.ClosedSchemas == true;

    /// <summary>False if nothing was changed.</summary>
    public bool Tell(Adjustments changes, string field)
    {
        if (_removed.Count > 0)
        {
            changes.Add(field, $"was sent without {string.Join(", ", _removed)} in its schema: the router checks the answer instead");
        }

        if (_closed)
        {
            changes.Add(field, "was sent with additionalProperties set to false in its schema");
        }

        return _closed || _removed.Count > 0;
    }

    private JsonNode? Fit(JsonElement schema)
    {
        if (!schema.IsObject())
        {
            return schema.IsArray() ? schema.Items().Select(Fit).ToJsonArray() : schema.Node();
        }

        var copy = new JsonObject();
        var bounds = new List<string>();
        foreach (var field in schema.Fields())
        {
            if (!IsRefused(field))
            {
                copy[field.Name] = FitMember(field);
                continue;
            }

            _removed.Add(field.Name);
            if (field.Name == "oneOf" && !schema.Get("anyOf").Exists())
            {
                copy["anyOf"] = Fit(field.Value);
            }
            else if (InWords.TryGetValue(field.Name, out var words) && !field.Value.IsObject())
            {
                bounds.Add(words.Replace("#", field.Value.ToString(), StringComparison.Ordinal));
            }
        }

        // Closed, each part would forbid the properties of the others.
        IsUsable &= _rules.ClosedSchemas != true || schema.Get("allOf").Items().Append(schema).Count(HasOwnProperties) < 2;
        if (bounds.Count > 0)
        {
            copy["description"] = string.Join(' ', [schema.Get("description").Text(), .. bounds]).TrimStart();
        }

        if (_rules.ClosedSchemas == true && IsOpenObject(schema))
        {
            IsUsable &= !NeedsOtherProperties(schema);
            copy["additionalProperties"] = false;
            _closed = true;
        }

        return copy;
    }

    private bool IsRefused(JsonProperty field) =>
        _rules.RefusedKeywords?.Contains(field.Name) == true
        || field.Name == "format" && _rules.StringFormats?.Contains(field.Value.ToString()) == false;

    // Only these hold schemas. Elsewhere, as in `enum` or among the names of properties, a keyword is just a word.
    private JsonNode? FitMember(JsonProperty field) =>
        field.Name switch
        {
            "items" or "prefixItems" or "anyOf" or "oneOf" or "allOf" or "additionalProperties" => Fit(field.Value),
            "properties" or "$defs" or "definitions" => new JsonObject(
                field.Value.Fields().DistinctBy(inner => inner.Name).Select(inner => KeyValuePair.Create(inner.Name, Fit(inner.Value)))
            ),
            _ => field.Value.Node(),
        };

    private static bool IsOpenObject(JsonElement schema) =>
        schema.Get("additionalProperties").ValueKind != JsonValueKind.False
        && (schema.Get("properties").Exists() || schema.Get("type").Items().Append(schema.Get("type")).Any(type => type.Is("object")));

    private static bool HasOwnProperties(JsonElement schema) => schema.Get("properties").Or(schema.Get("$ref")).Exists();

    private static bool NeedsOtherProperties(JsonElement schema) =>
        !schema.Get("properties").Exists() || schema.Get("additionalProperties").Or(schema.Get("patternProperties")).Exists();
}
