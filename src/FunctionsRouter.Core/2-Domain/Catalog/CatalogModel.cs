using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Catalog;

internal sealed record CatalogVendor(string Name, string? Host, ParameterRules? Rules)
{
    /// <summary>How the names of its models begin, for those that are served elsewhere and not in the catalog.</summary>
    public IReadOnlyList<string> Makes { get; init; } = [];

    /// <summary>It is known to serve the Responses API.</summary>
    public bool ServesResponses { get; init; }
}

internal sealed record PriceChange([property: Required] DateOnly From, [property: Required] Prices Prices);

internal sealed record CatalogModel([property: Required] string Vendor, [property: Required] string Model)
{
    public ModelKind Kind { get; init; }

    /// <summary>A rough judgement from 0 to 1, by the model's generation and its place in its vendor's range. It is no measurement.</summary>
    [Range(0d, 1d)]
    public double? Quality { get; init; }

    public Prices? Prices { get; init; }

    public PriceTier? LongContext { get; init; }

    /// <summary>The prices of service tiers, by the name in `service_tier`.</summary>
    public IReadOnlyDictionary<string, Prices>? Tiers { get; init; }

    public PriceChange? PriceChange { get; init; }

    [Range(1, int.MaxValue)]
    public int? ContextWindow { get; init; }

    [Range(1, int.MaxValue)]
    public int? MaxInputTokens { get; init; }

    [Range(1, int.MaxValue)]
    public int? MaxOutputTokens { get; init; }

    /// <summary>When its prices were last checked.</summary>
    public DateOnly? AsOf { get; init; }

    /// <summary>The day from which its vendor no longer serves it.</summary>
    public DateOnly? RetiresOn { get; init; }

    public IReadOnlyList<Capability> Lacks { get; init; } = [];

    public bool? Reasons { get; init; }

    public ParameterRules Rules { get; init; } = new();
}
