namespace FunctionsRouter.Core.Catalog.Import;

/// <summary>Reads LiteLLM's model_prices_and_context_window.json, which has an entry for each model and prices for one token.</summary>
internal static class LiteLlmPrices
{
    private const string ProviderField = "litellm_provider";

    // The other vendors that the router knows have the same name in both.
    private static readonly Dictionary<string, string> Vendors = new()
    {
        ["azure"] = "azure_openai",
        ["cohere_chat"] = "cohere",
        ["bedrock_converse"] = "bedrock",
    };

    public static bool IsThis(JsonElement file) => file.Fields().Any(entry => entry.Value.Field(ProviderField).Exists());

    public static PriceList Read(JsonElement file, ModelCatalog current, List<Fault> faults)
    {
        var known = ModelCatalog.BuiltIn.Models.Select(model => model.Vendor).ToHashSet();
        var entries = new OrderedDictionary<(string Vendor, string Model), JsonObject>();
        // One entry only explains the format.
        foreach (var field in file.Fields().Where(field => field.Name != "sample_spec"))
        {
            var entry = new LiteLlmEntry(field, faults);
            if (
                entry.Kind is not { } kind
                || !entry.HasPrice
                || PriceList.Vendor(entry[ProviderField].Text() ?? "", $"{entry.Path}.{ProviderField}", faults)
                    is not ({ } provider and not "ollama")
                || PriceList.Name(field.Name, entry.Path, faults) is not { } key
            )
            {
                continue;
            }

            // Many hosts serve one model at different prices, so a host that the router does not know stays in the name.
            var vendor = Vendors.GetValueOrDefault(provider, provider);
            var prefix = $"{provider.Replace("_chat", "", StringComparison.Ordinal)}/";
            var model = known.Contains(vendor) && key.StartsWith(prefix, StringComparison.Ordinal) ? key[prefix.Length..] : key;
            var isRegional = provider == "azure" && model.Contains('/');
            if (model.Length > 0 && !isRegional && entry.Read(current.BasisFor(vendor, model), kind) is { } read)
            {
                // A model may be listed both with its vendor's prefix and without.
                entries[(vendor, model)] = model == key ? entries.GetValueOrDefault((vendor, model), read) : read;
            }
        }

        // A model of an unknown server takes the first entry with its name, which should be its maker's.
        var makersFirst = entries.OrderBy(entry => entry.Key.Vendor == Vendors["azure"] || !known.Contains(entry.Key.Vendor));
        return new(PriceListFormat.Litellm, [.. makersFirst.Select(entry => entry.Value)], file.Fields().Count() - entries.Count);
    }
}
