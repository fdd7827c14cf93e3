using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Cli.Checking;

/// <summary>Where the catalog says that a configuration has aged.</summary>
internal static class CatalogWarnings
{
    private const int OldAfterDays = 90;
    private const int NoticeDays = 60;

    public static IEnumerable<string> For(ActiveConfig config)
    {
        var today = config.PricedOn;
        var listed = config
            .Models.Where(model => model.Config.Enabled && !model.Provider.IsLocal)
            .Select(model =>
                (model.Config, Entry: config.Catalog.Describe(model.Provider.Vendor, model.Config.CatalogModel ?? model.Config.Model))
            )
            .ToList();
        foreach (var (model, entry) in listed.Where(model => model.Entry.RetiresOn <= today.AddDays(NoticeDays)))
        {
            yield return $"{model.Id}: {entry.Model} {(entry.RetiresOn <= today ? "was" : "will be")} retired by {entry.Vendor} on {entry.RetiresOn:O}. Choose another model.";
        }

        var old = listed.Where(model => UsesListPrice(model.Config, model.Entry) && model.Entry.AsOf < today.AddDays(-OldAfterDays));
        foreach (var models in old.GroupBy(model => model.Entry.AsOf, model => model.Config.Id))
        {
            yield return $"The prices of {string.Join(", ", models)} are from {models.Key:O}, over {OldAfterDays} days old. Renew them with 'frouter catalog import FILE'.";
        }
    }

    private static bool UsesListPrice(ModelConfig model, CatalogModel entry) =>
        entry.Prices is not null && (model.InputPrice is null || model.OutputPrice is null && entry.Kind == ModelKind.Chat);
}
