using FunctionsRouter.Core.Audit;

namespace FunctionsRouter.Core.Catalog.Import;

/// <summary>Lays a file's entries over a catalog. What the file does not mention stays. Pure.</summary>
/// <param name="Models">The file's models, as they will be.</param>
internal sealed record CatalogMerge(IReadOnlyList<CatalogModel> Models, ImportReport Report)
{
    public static Result<CatalogMerge> Of(ModelCatalog current, PriceList list, DateOnly today)
    {
        List<CatalogModel> models = [];
        List<ModelChange> changes = [];
        List<Fault> faults = [];
        foreach (var (index, given) in list.Entries.Index())
        {
            var (vendor, name) = ((string)given["vendor"]!, (string)given["model"]!);
            var before = current.BasisFor(vendor, name).On(today);
            var after = Merge(before, given, today);
            faults.AddRange(
                LackOfOutput(after, given)
                    .Select(path => new Fault($"models[{index}].{path}.output", "is required for a chat model. Add it."))
            );

            var fields = Differences(
                    "",
                    ImportedEntry.ToJson(before with { AsOf = null }),
                    ImportedEntry.ToJson(after with { AsOf = null })
                )
                .ToList();
            var isAdded = current.Find(vendor, name) is null;
            models.Add(after);
            if (isAdded || fields.Count > 0)
            {
                changes.Add(new(vendor, name, isAdded, fields));
            }
        }

        var added = changes.Count(change => change.Added);
        return faults.Count > 0
            ? PriceList.Refusal(faults)
            : new CatalogMerge(
                models,
                new(DryRun: false, list.Format, added, changes.Count - added, models.Count - changes.Count, list.Skipped, changes)
            );
    }

    private static CatalogModel Merge(CatalogModel before, JsonObject given, DateOnly today)
    {
        var prices = given["prices"].Deserialize<Prices>(RouterJson.Options);
        var json = ImportedEntry.ToJson(prices is null ? before : before.At(prices.Input, prices.Output));
        Overlay(json, given);
        var after = json.Deserialize<CatalogModel>(RouterJson.Options)!.On(today);

        // Only a price renews the date, and an older file that agrees takes nothing from it.
        var date = given["as_of"].Deserialize<DateOnly?>(RouterJson.Options) ?? today;
        var keepsDate = before.AsOf is not null && (prices is null || after.Prices == before.Prices && before.AsOf > date);
        return after with { AsOf = keepsDate ? before.AsOf : date };
    }

    private static void Overlay(JsonObject target, JsonObject given)
    {
        foreach (var (name, value) in given)
        {
            if (value is JsonObject inner && target[name] is JsonObject known)
            {
                Overlay(known, inner);
            }
            else
            {
                target[name] = value?.DeepClone();
            }
        }
    }

    // A price that is left out would be read as free.
    private static IEnumerable<string> LackOfOutput(CatalogModel model, JsonObject given)
    {
        var tiers = given["tiers"]?.AsObject().Select(tier => ($"tiers.{Spelling.Shorten(tier.Key)}", tier.Value)) ?? [];
        (string Path, JsonNode? Prices)[] all =
        [
            ("prices", given["prices"]),
            ("long_context.prices", given["long_context"]?["prices"]),
            ("price_change.prices", given["price_change"]?["prices"]),
            .. tiers,
        ];
        return all.Where(entry => model.Kind == ModelKind.Chat && entry.Prices is { } prices && prices["output"] is null)
            .Select(entry => entry.Path);
    }

    private static IEnumerable<FieldChange> Differences(string path, JsonNode? before, JsonNode? after)
    {
        if (before is not (JsonObject or null) || after is not (JsonObject or null))
        {
            return JsonNode.DeepEquals(before, after)
                ? []
                : [new(path, before?.Deserialize<JsonElement>(), after?.Deserialize<JsonElement>())];
        }

        var names = (after?.AsObject() ?? []).Concat(before?.AsObject() ?? []).Select(field => field.Key).Distinct();
        return names.SelectMany(name => Differences(path.Length == 0 ? name : $"{path}.{name}", before?[name], after?[name]));
    }
}
