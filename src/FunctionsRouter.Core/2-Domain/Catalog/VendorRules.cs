using System.Collections.Frozen;
using System.Text.Json.Serialization;

namespace FunctionsRouter.Core.Catalog;

/// <summary>The facts in rules.json: what each vendor, and each family of models, accepts.</summary>
internal static class VendorRules
{
    // A misspelt rule would otherwise be no rule.
    private static readonly JsonSerializerOptions Strict = new(RouterJson.Options)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    };

    private static readonly Contents All = Load();

    private static readonly FrozenSet<string> VendorFields = All
        .Vendors.SelectMany(vendor => vendor.Rules?.OwnFields ?? [])
        .Concat(All.OtherVendorsFields)
        .ToFrozenSet();

    public static CatalogVendor FindVendor(ProviderKind kind, string host)
    {
        var name = RouterJson.Name(kind);

        // Any server may speak OpenAI's format, so there only the address tells whose it is.
        return All.Vendors.Find(vendor => kind == ProviderKind.OpenAI ? vendor.Host == host : vendor.Name == name) ?? new(name, null, null);
    }

    public static ModelKind GuessKind(string name) =>
        All.Kinds.FirstOrDefault(entry => name.Contains(entry.Key, StringComparison.Ordinal)).Value;

    /// <summary>Whether <paramref name="field"/> is known to be for other vendors than the one with these rules.</summary>
    public static bool IsForOthers(this ParameterRules rules, string field) =>
        rules.OwnFields?.Contains(field) == false && VendorFields.Contains(field);

    /// <summary>USD for one call of a hosted tool. Null if that is not known.</summary>
    public static decimal? ToolPrice(this ParameterRules rules, string type) =>
        (rules.ToolPrices?.ContainsKey(type) == true ? rules.ToolPrices : All.ToolPrices).TryGetValue(type, out var price)
            ? Math.Clamp(price, 0, Prices.Max)
            : null;

    /// <summary>Completes a catalog entry with the rules of its vendor and of the families that <paramref name="name"/> belongs to.</summary>
    public static CatalogModel Apply(CatalogVendor vendor, string name, CatalogModel found)
    {
        name = name.StartsWith("models/", StringComparison.Ordinal) ? name["models/".Length..] : name;
        name = vendor.Name == BedrockId.Vendor ? BedrockId.Parse(name).MakersName : name;
        var rules = vendor.Rules ?? MakersRules(vendor, name, found) ?? new();
        var reasons = found.Reasons;
        foreach (var family in All.Families.Where(family => family.Includes(vendor, name)))
        {
            rules = family.Refine(rules);
            reasons = found.Reasons ?? family.Reasons ?? reasons;
        }

        return found with
        {
            Reasons = reasons,
            Rules = reasons == false ? rules with { Reasoning = ReasoningControl.None } : rules,
        };
    }

    // A vendor's model behind a proxy still has that vendor's rules. A model that the catalog lacks is filed under its provider's vendor.
    private static ParameterRules? MakersRules(CatalogVendor vendor, string name, CatalogModel found) =>
        All.Vendors.Find(maker => maker.Name == found.Vendor && maker.Name != vendor.Name)?.Rules
        ?? All.Vendors.Find(maker => StartsWithAny(name, maker.Makes))?.Rules;

    private static bool StartsWithAny(string name, IReadOnlyList<string>? prefixes) =>
        prefixes?.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal)) == true;

    private static Contents Load()
    {
        using var file = typeof(VendorRules).Assembly.GetManifestResourceStream("rules.json")!;

        return JsonSerializer.Deserialize<Contents>(file, Strict)!;
    }

    /// <summary>Later families refine earlier ones. What they refuse adds up, unless a family <paramref name="Accepts"/> it again.</summary>
    private sealed record Family(List<string> Prefixes, List<string>? Except, bool? Reasons, List<string>? Accepts, ParameterRules? Rules)
    {
        /// <summary>Set where the rules hold only at one host of these models.</summary>
        public string? At { get; init; }

        public bool Includes(CatalogVendor vendor, string model) =>
            (At is null || At == vendor.Name) && StartsWithAny(model, Prefixes) && !StartsWithAny(model, Except);

        public ParameterRules Refine(ParameterRules rules) =>
            rules.With(Rules) with
            {
                Unsupported = Join(rules.Unsupported, Rules?.Unsupported, RouterJson.Name),
                RefusedFields = Join(rules.RefusedFields, Rules?.RefusedFields, field => field),
            };

        private List<T> Join<T>(IReadOnlyList<T>? earlier, IReadOnlyList<T>? added, Func<T, string> name) =>
            [.. (earlier ?? []).Union(added ?? []).Where(item => Accepts?.Contains(name(item)) != true)];
    }

    private sealed record Contents(
        List<CatalogVendor> Vendors,
        List<string> OtherVendorsFields,
        Dictionary<string, ModelKind> Kinds,
        List<Family> Families,
        Dictionary<string, decimal> ToolPrices
    );
}
