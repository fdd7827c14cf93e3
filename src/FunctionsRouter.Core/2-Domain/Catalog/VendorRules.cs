namespace FunctionsRouter.Core.Catalog;

/// <summary>The facts in rules.json: what each vendor, and each family of models, accepts.</summary>
internal static class VendorRules
{
    private static readonly Contents All = Load();

    public static CatalogVendor FindVendor(ProviderKind kind, string host) =>
        (kind == ProviderKind.OpenAI ? All.Vendors.Find(vendor => vendor.Host == host) : null)
        ?? All.Vendors.Find(vendor => vendor.Name == RouterJson.Name(kind))
        ?? new(RouterJson.Name(kind), null, null);

    public static ModelKind GuessKind(string name) =>
        All.Kinds.FirstOrDefault(entry => name.Contains(entry.Key, StringComparison.Ordinal)).Value;

    /// <summary>Completes a catalog entry with the rules of its vendor and of the families that <paramref name="name"/> belongs to.</summary>
    public static CatalogModel Apply(CatalogVendor vendor, string name, CatalogModel found)
    {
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

    private static Contents Load()
    {
        using var file = typeof(VendorRules).Assembly.GetManifestResourceStream("rules.json")!;
        return JsonSerializer.Deserialize<Contents>(file, RouterJson.Options)!;
    }

    /// <summary>Later families refine earlier ones.</summary>
    private sealed record Family(List<string> Prefixes, bool? Reasons, ParameterRules? Rules)
    {
        public bool Includes(string model) => Prefixes.Exists(prefix => model.StartsWith(prefix, StringComparison.Ordinal));
    }

    private sealed record Contents(List<CatalogVendor> Vendors, Dictionary<string, ModelKind> Kinds, List<Family> Families);
}
