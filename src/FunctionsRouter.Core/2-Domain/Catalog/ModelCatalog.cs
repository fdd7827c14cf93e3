using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Catalog;

/// <summary>The facts in catalog.json. Nothing else in the code knows a model by its name.</summary>
internal static partial class ModelCatalog
{
    private static readonly Contents All = Load();

    public static CatalogVendor FindVendor(ProviderKind kind, string host) =>
        (kind == ProviderKind.OpenAI ? All.Vendors.Find(vendor => vendor.Host == host) : null)
        ?? All.Vendors.Find(vendor => vendor.Name == RouterJson.Name(kind))
        ?? new(RouterJson.Name(kind), null, null);

    /// <summary>All that is known of a model. For an unknown one that is its vendor's and its family's rules.</summary>
    public static CatalogModel Describe(CatalogVendor vendor, string name)
    {
        name = name.ToLowerInvariant();
        var found =
            Find(vendor, name)
            ?? Find(vendor, DateSuffix().Replace(name, ""))
            ?? new CatalogModel(vendor.Name, name) { Kind = GuessKind(name) };

        // A vendor's model behind a proxy still has that vendor's rules.
        var rules = new ParameterRules().With(vendor.Rules ?? All.Vendors.Find(maker => maker.Name == found.Vendor)?.Rules);
        var reasons = found.Reasons;
        foreach (var family in All.Families.Where(family => family.Includes(name)))
        {
            rules = rules.With(family.Rules);
            reasons = found.Reasons ?? family.Reasons ?? reasons;
        }

        return found with
        {
            Reasons = reasons,
            Rules = reasons == false ? rules with { Reasoning = ReasoningControl.None } : rules,
        };
    }

    private static CatalogModel? Find(CatalogVendor vendor, string name) =>
        All.Models.Find(model => model.Model == name && model.Vendor == vendor.Name) ?? All.Models.Find(model => model.Model == name);

    private static ModelKind GuessKind(string name) =>
        All.Kinds.FirstOrDefault(entry => name.Contains(entry.Key, StringComparison.Ordinal)).Value;

    private static Contents Load()
    {
        using var file = typeof(ModelCatalog).Assembly.GetManifestResourceStream("catalog.json")!;
        return JsonSerializer.Deserialize<Contents>(file, RouterJson.Options)!;
    }

    [GeneratedRegex(@"-(\d{4}-\d{2}-\d{2}|\d{8}|latest)$")]
    private static partial Regex DateSuffix();

    /// <summary>Later families refine earlier ones.</summary>
    private sealed record Family(List<string> Prefixes, bool? Reasons, ParameterRules? Rules)
    {
        public bool Includes(string model) => Prefixes.Exists(prefix => model.StartsWith(prefix, StringComparison.Ordinal));
    }

    private sealed record Contents(
        List<CatalogVendor> Vendors,
        Dictionary<string, ModelKind> Kinds,
        List<Family> Families,
        List<CatalogModel> Models
    );
}
