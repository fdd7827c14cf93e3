using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Catalog;

/// <summary>The facts in catalog.json: each model's prices and limits.</summary>
internal static partial class ModelCatalog
{
    private static readonly Contents All = Load();

    /// <summary>All that is known of a model. For an unknown one that is its vendor's and its family's rules.</summary>
    public static CatalogModel Describe(CatalogVendor vendor, string name)
    {
        name = name.ToLowerInvariant();
        var found =
            Find(vendor, name)
            ?? Find(vendor, DateSuffix().Replace(name, ""))
            ?? new CatalogModel(vendor.Name, name) { Kind = VendorRules.GuessKind(name) };

        return VendorRules.Apply(vendor, name, found);
    }

    private static CatalogModel? Find(CatalogVendor vendor, string name) =>
        All.Models.Find(model => model.Model == name && model.Vendor == vendor.Name) ?? All.Models.Find(model => model.Model == name);

    private static Contents Load()
    {
        using var file = typeof(ModelCatalog).Assembly.GetManifestResourceStream("catalog.json")!;
        return JsonSerializer.Deserialize<Contents>(file, RouterJson.Options)!;
    }

    [GeneratedRegex(@"-(\d{4}-\d{2}-\d{2}|\d{8}|latest)$")]
    private static partial Regex DateSuffix();

    private sealed record Contents(List<CatalogModel> Models);
}
