namespace FunctionsRouter.Core.Catalog.Import;

/// <summary>
/// What imports have said of one model: only the fields in which it differs from the built-in catalog.
/// So whatever else a later release learns of the model still applies.
/// </summary>
/// <param name="Fields">A null removes a field.</param>
internal sealed record ImportedEntry(string Vendor, string Model, DateOnly ImportedOn, JsonObject Fields)
{
    public static ImportedEntry Of(CatalogModel model, ModelCatalog builtIn, DateOnly today)
    {
        var (before, after) = (ToJson(builtIn.BasisFor(model.Vendor, model.Model)), ToJson(model));
        var differing = after
            .Concat(before)
            .Select(field => field.Key)
            .Distinct()
            .Where(name => !JsonNode.DeepEquals(before[name], after[name]));
        var fields = new JsonObject(differing.Select(name => KeyValuePair.Create(name, after[name]?.DeepClone())));

        // A clock that is behind must not make this release seem newer than the import.
        return new(model.Vendor, model.Model, today > builtIn.AsOf ? today : builtIn.AsOf, fields);
    }

    /// <summary>The built-in catalog with the imports on top. An entry that a release has checked since its import is the release's again.</summary>
    public static ModelCatalog Apply(ModelCatalog builtIn, IEnumerable<ImportedEntry> imported)
    {
        var models = new OrderedDictionary<(string, string), CatalogModel>(
            builtIn.Models.Select(model => KeyValuePair.Create((model.Vendor, model.Model), model))
        );
        foreach (var entry in imported)
        {
            if (!(builtIn.Find(entry.Vendor, entry.Model)?.AsOf > entry.ImportedOn))
            {
                models[(entry.Vendor, entry.Model)] = entry.On(builtIn.BasisFor(entry.Vendor, entry.Model));
            }
        }

        return new(new(builtIn.AsOf, [.. models.Values]));
    }

    public static JsonObject ToJson(CatalogModel model) => JsonSerializer.SerializeToNode(model, RouterJson.Options)!.AsObject();

    private CatalogModel On(CatalogModel basis)
    {
        var json = ToJson(basis);
        foreach (var (name, value) in Fields)
        {
            json[name] = value?.DeepClone();
        }

        return json.Deserialize<CatalogModel>(RouterJson.Options)!;
    }
}
