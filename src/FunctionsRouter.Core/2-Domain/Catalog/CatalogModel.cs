namespace FunctionsRouter.Core.Catalog;

internal sealed record CatalogVendor(string Name, string? Host, ParameterRules? Rules)
{
    /// <summary>How the names of its models begin, for those that are served elsewhere and not in the catalog.</summary>
    public IReadOnlyList<string> Makes { get; init; } = [];
}

internal sealed record PriceChange(DateOnly From, Prices Prices);

internal sealed record CatalogModel(string Vendor, string Model)
{
    public ModelKind Kind { get; init; }

    /// <summary>A rough judgement from 0 to 1, by the model's generation and its place in its vendor's range. It is no measurement.</summary>
    public double? Quality { get; init; }

    public Prices? Prices { get; init; }

    public PriceTier? LongContext { get; init; }

    public PriceChange? PriceChange { get; init; }

    public int? ContextWindow { get; init; }

    public int? MaxInputTokens { get; init; }

    public int? MaxOutputTokens { get; init; }

    public IReadOnlyList<Capability> Lacks { get; init; } = [];

    public bool? Reasons { get; init; }

    public ParameterRules Rules { get; init; } = new();
}
