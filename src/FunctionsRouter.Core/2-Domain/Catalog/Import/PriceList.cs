namespace FunctionsRouter.Core.Catalog.Import;

/// <summary>A file to import, checked and in the catalog's own words.</summary>
/// <param name="Entries">Each has only the fields that the file gives. A null removes a field.</param>
/// <param name="Skipped">How many of the file's entries are of no use to the router.</param>
internal sealed record PriceList(PriceListFormat Format, IReadOnlyList<JsonObject> Entries, int Skipped)
{
    public const int MaxEntries = 20_000;

    private const int MaxNameLength = 200;
    private const int MaxFaults = 20;

    private static readonly string[] Removable =
    [
        "prices",
        "long_context",
        "tiers",
        "price_change",
        "retires_on",
        "context_window",
        "max_input_tokens",
        "max_output_tokens",
    ];

    /// <param name="current">Decides how some of LiteLLM's fields are meant.</param>
    public static Result<PriceList> Read(ReadOnlySpan<byte> file, ModelCatalog current)
    {
        if (!JsonText.ParseEdited(file).TryGet(out var json, out var error))
        {
            return error;
        }

        if (Math.Max(json.Fields().Count(), json.Field("models").Items().Count()) > MaxEntries)
        {
            return RouterError.Invalid($"The file has over {MaxEntries} entries. Leave out the models that you do not use.");
        }

        List<Fault> faults = [];
        var list =
            LiteLlmPrices.IsThis(json) ? LiteLlmPrices.Read(json, current, faults)
            : json.Field("models").Exists() ? ReadOwn(json, faults)
            : null;
        if (faults.Count > 0)
        {
            return Refusal(faults);
        }

        return list is null
                ? RouterError.Invalid(
                    "This is neither a catalog, which has a list 'models', nor LiteLLM's price file, whose entries have a 'litellm_provider'."
                )
            : list.Entries.Count == 0 ? RouterError.Invalid("The file has no chat or embedding model to import.")
            : list;
    }

    public static RouterError Refusal(IEnumerable<Fault> faults) =>
        RouterError.FromFaults(ErrorCode.InvalidRequest, [.. faults.Take(MaxFaults)]);

    /// <summary>Names are looked up in lower case. Null, with a fault, if it cannot be a name.</summary>
    public static string? Name(string text, string path, List<Fault> faults)
    {
        var name = text.Trim().ToLowerInvariant();
        if (name.Length is > 0 and <= MaxNameLength && !name.Any(char.IsControl))
        {
            return name;
        }

        faults.Add(new(path, $"must be a name of 1 to {MaxNameLength} characters."));
        return null;
    }

    /// <summary>A vendor's name with a stray character would make an entry that no provider finds.</summary>
    public static string? Vendor(string text, string path, List<Fault> faults)
    {
        var name = text.Trim().ToLowerInvariant();
        name =
            ModelCatalog.BuiltIn.Models.Select(model => model.Vendor).Distinct().FirstOrDefault(vendor => Spelling.Same(vendor, name))
            ?? name;
        if (name.Length is > 0 and <= MaxNameLength && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-'))
        {
            return name;
        }

        faults.Add(new(path, "must name a vendor, such as 'openai', in plain letters, digits, _ and -."));
        return null;
    }

    private static PriceList? ReadOwn(JsonElement json, List<Fault> faults)
    {
        var (tidy, misshapen) = ShapeReader.Tidy(json, typeof(CatalogFile));
        if (misshapen.Count > 0)
        {
            faults.AddRange(misshapen);
            return null;
        }

        var entries = tidy!["models"]!.AsArray().Select(entry => entry!.AsObject()).ToList();
        var seen = new HashSet<(string?, string?)>();
        foreach (var (index, (entry, written)) in entries.Zip(json.Field("models").Items()).Index())
        {
            var vendor = Vendor((string)entry["vendor"]!, $"models[{index}].vendor", faults);
            var model = Name((string)entry["model"]!, $"models[{index}].model", faults);

            if (!seen.Add((vendor, model)))
            {
                faults.Add(new($"models[{index}]", "names the same vendor and model as an earlier entry. Keep one."));
            }

            (entry["vendor"], entry["model"]) = (vendor, model);
            if (entry["tiers"] is JsonObject tiers)
            {
                entry["tiers"] = InLowerCase(tiers);
            }

            if ((entry["as_of"] ?? tidy["as_of"]) is { } date)
            {
                entry["as_of"] = date.DeepClone();
            }

            foreach (
                var name in Removable.Where(name =>
                    !entry.ContainsKey(name) && written.Fields().Any(field => Spelling.Same(name, field.Name))
                )
            )
            {
                entry[name] = null;
            }
        }

        return new(PriceListFormat.Catalog, entries, 0);
    }

    private static JsonObject InLowerCase(JsonObject tiers) =>
        new(
            tiers
                .Select(tier => KeyValuePair.Create(tier.Key.Trim().ToLowerInvariant(), tier.Value?.DeepClone()))
                .DistinctBy(tier => tier.Key)
        );
}

internal enum PriceListFormat
{
    Catalog,
    Litellm,
}
