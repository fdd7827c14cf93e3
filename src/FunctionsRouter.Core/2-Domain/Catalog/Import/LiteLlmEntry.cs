using System.Globalization;
using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Catalog.Import;

/// <summary>One model in LiteLLM's file. A value that cannot be meant is a fault, and a field that the router has no use for is ignored.</summary>
internal sealed partial class LiteLlmEntry(JsonProperty entry, List<Fault> faults)
{
    private const string Input = "input_cost_per_token";
    private const decimal MostPerToken = Prices.Max / 1_000_000m;

    private static readonly string[] Tiers = ["priority", "flex"];
    private static readonly (Capability Capability, string Field)[] Features =
    [
        (Capability.Tools, "supports_function_calling"),
        (Capability.Vision, "supports_vision"),
        (Capability.JsonSchema, "supports_response_schema"),
    ];

    private readonly Dictionary<string, JsonElement> _fields = entry
        .Value.Fields()
        .Reverse()
        .DistinctBy(field => Spelling.Fold(field.Name))
        .ToDictionary(field => Spelling.Fold(field.Name), field => field.Value);

    public string Path => Spelling.Shorten(entry.Name);

    /// <summary>Null for speech, images and the rest, which are not priced by the token alone.</summary>
    public ModelKind? Kind =>
        (this["mode"].Text() ?? "chat").Trim().ToLowerInvariant() switch
        {
            "chat" => ModelKind.Chat,
            "embedding" => ModelKind.Embedding,
            _ => null,
        };

    public bool HasPrice => this[Input].Exists();

    public JsonElement this[string name] => _fields.GetValueOrDefault(Spelling.Fold(name));

    /// <summary>The fields that it gives, in the catalog's words. Null if it has no price.</summary>
    public JsonObject? Read(CatalogModel known, ModelKind kind)
    {
        // The file has zeros for models whose price varies or is unknown. Taken as free, they would pass every budget.
        if (PricesOf("", kind) is not { } prices || (prices.Input, prices.Output) == (0, 0))
        {
            return null;
        }

        var tiers = Tiers.Select(name => (name, prices: PricesOf($"_{name}", kind))).Where(tier => tier.prices is not null).ToDictionary();
        var isNew = known.Prices is null;
        var (window, input) = Limits(known);
        var fields = new
        {
            known.Vendor,
            known.Model,
            Kind = kind,
            Prices = prices,
            LongContext = LongContext(kind),
            Tiers = tiers.Count > 0 ? tiers : null,
            ContextWindow = window,
            MaxInputTokens = input,
            MaxOutputTokens = kind == ModelKind.Chat ? Tokens("max_output_tokens") : null,
            RetiresOn = Checked("deprecation_date", typeof(DateOnly))?.GetValue<string>(),
            Lacks = isNew
                ? Features.Where(feature => this[feature.Field].ValueKind == JsonValueKind.False).Select(feature => feature.Capability)
                : null,
            Reasons = known.Reasons is null && this["supports_reasoning"].IsTrue() ? true : (bool?)null,
        };
        return JsonSerializer.SerializeToNode(fields, RouterJson.Options)!.AsObject().Trimmed();
    }

    // The file's max_input_tokens is the whole window for some models, and the prompt's share of it for others.
    private (int? Window, int? Input) Limits(CatalogModel known) =>
        Tokens("max_input_tokens") is not { } tokens || tokens == known.ContextWindow ? (null, null)
        : known.MaxInputTokens is not null && tokens < known.ContextWindow ? (null, tokens)
        : (tokens, known.MaxInputTokens is null ? null : tokens);

    // The catalog has one step. Of several, the dearest prices from the first threshold on never undercharge.
    private PriceTier? LongContext(ModelKind kind)
    {
        var steps = _fields
            .Keys.Select(name => LongPrompt().Match(name))
            .Where(match => match.Success)
            .Select(match => int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture))
            .Order()
            .ToList();
        return steps.Count > 0 && PricesOf($"_above_{steps[^1]}k_tokens", kind, orUsualOutput: true) is { } prices
            ? new() { AboveInputTokens = steps[0] * 1000, Prices = prices }
            : null;
    }

    private Prices? PricesOf(string suffix, ModelKind kind, bool orUsualOutput = false)
    {
        var input = Price(Input + suffix);
        var output =
            kind == ModelKind.Embedding
                ? 0
                : Price($"output_cost_per_token{suffix}") ?? (orUsualOutput ? Price("output_cost_per_token") : null);
        var read = Price($"cache_read_input_token_cost{suffix}") ?? Price($"{Input}_cache_hit{suffix}");
        var write = Price($"cache_creation_input_token_cost{suffix}");

        // A cache write at zero costs nothing extra. Its tokens are still input.
        return input is null || output is null
            ? null
            : new()
            {
                Input = input.Value,
                Output = output.Value,
                CacheRead = read,
                CacheWrite = write == 0 ? null : write,
            };
    }

    private decimal? Price(string name)
    {
        if (!this[name].Exists())
        {
            return null;
        }

        if (this[name].Number() is not null && this[name].TryGetDecimal(out var price) && price is >= 0 and <= MostPerToken)
        {
            return Repricing.Rounded(price * 1_000_000);
        }

        faults.Add(
            new(
                $"{Path}.{name}",
                $"must be US dollars for one token: a number from 0 to {MostPerToken}{(this[name].IsText() ? ", without quotes" : "")}."
            )
        );
        return null;
    }

    private int? Tokens(string name) => Checked(name, typeof(int))?.GetValue<long>() is > 0 and var count ? (int)count : null;

    private JsonNode? Checked(string name, Type type)
    {
        if (!this[name].Exists())
        {
            return null;
        }

        var (value, found) = ShapeReader.Tidy(this[name], type, $"{Path}.{name}");
        faults.AddRange(found);
        return value;
    }

    [GeneratedRegex("^inputcostpertokenabove([1-9][0-9]{0,4})ktokens$")]
    private static partial Regex LongPrompt();
}
