using System.ComponentModel.DataAnnotations;
using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Catalog;

/// <summary>The catalog's own format: that of catalog.json, of an export and of an import.</summary>
/// <param name="AsOf">For the entries that have no date of their own.</param>
internal sealed record CatalogFile(DateOnly? AsOf, [property: Required] IReadOnlyList<CatalogModel> Models);

/// <summary>Each model's prices and limits. It never changes: an import makes another.</summary>
internal sealed partial class ModelCatalog
{
    private const string AnyCompatibleServer = "openai";

    private readonly ILookup<string, CatalogModel> _byName;

    public ModelCatalog(CatalogFile file)
    {
        AsOf = file.AsOf.GetValueOrDefault();
        Models = [.. file.Models.Select(model => model with { AsOf = model.AsOf ?? AsOf })];
        _byName = Models.ToLookup(model => model.Model);
    }

    public static ModelCatalog BuiltIn { get; } = Load();

    public DateOnly AsOf { get; }

    public IReadOnlyList<CatalogModel> Models { get; }

    /// <summary>All that is known of a model. For an unknown one that is its vendor's and its family's rules.</summary>
    public CatalogModel Describe(CatalogVendor vendor, string name)
    {
        name = name.ToLowerInvariant();
        var found = Nearest(vendor.Name, name);

        // Each vendor retires a model in its own time. An unknown server may be a proxy for any of them.
        var sharesRetirement = vendor.Name == found.Vendor || vendor.Name == AnyCompatibleServer;
        return VendorRules.Apply(vendor, name, sharesRetirement ? found : found with { RetiresOn = null });
    }

    public CatalogFile Export() => new(AsOf, Models);

    public CatalogModel? Find(string vendor, string name) => _byName[name].FirstOrDefault(model => model.Vendor == vendor);

    /// <summary>What an import of this model starts from, so that all that was known of it stays known.</summary>
    public CatalogModel BasisFor(string vendor, string name)
    {
        var nearest = Nearest(vendor, name);
        return nearest with { Vendor = vendor, Model = name, RetiresOn = nearest.Vendor == vendor ? nearest.RetiresOn : null };
    }

    private CatalogModel Nearest(string vendor, string name)
    {
        var undated = DateSuffix().Replace(name, "");
        return Find(vendor, name)
            ?? Find(vendor, undated)
            ?? _byName[name].FirstOrDefault()
            ?? (vendor == BedrockId.Vendor ? BedrockId.Parse(name).FindIn(this) : null)
            ?? _byName[undated].FirstOrDefault()
            ?? new CatalogModel(vendor, name) { Kind = VendorRules.GuessKind(name) };
    }

    private static ModelCatalog Load()
    {
        using var file = typeof(ModelCatalog).Assembly.GetManifestResourceStream("catalog.json")!;
        return new(JsonSerializer.Deserialize<CatalogFile>(file, RouterJson.Options)!);
    }

    [GeneratedRegex(@"[-@](\d{4}-\d{2}-\d{2}|\d{8}|latest)$|@default$")]
    private static partial Regex DateSuffix();
}
