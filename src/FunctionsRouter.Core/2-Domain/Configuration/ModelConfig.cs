using System.ComponentModel.DataAnnotations;
using FunctionsRouter.Core.Catalog;

namespace FunctionsRouter.Core.Configuration;

/// <summary>One model. What is left out comes from the catalog, and what neither knows excludes nothing.</summary>
internal sealed record ModelConfig
{
    [Required]
    public string Id { get; init; } = "";

    [Required]
    public string Provider { get; init; } = "";

    [Required]
    public string Model { get; init; } = "";

    /// <summary>The vendor's name for the model, where <see cref="Model"/> is a deployment or an alias.</summary>
    public string? CatalogModel { get; init; }

    public ModelKind? Kind { get; init; }

    /// <summary>For the kinds `openai` and `azure_openai`. Default: the catalog picks one for each request.</summary>
    public ModelApi? Api { get; init; }

    public bool Enabled { get; init; } = true;

    public IReadOnlyList<string>? Specialties { get; init; }

    public string? Description { get; init; }

    /// <summary>Higher is preferred.</summary>
    [Range(-1_000_000, 1_000_000)]
    public int Priority { get; init; } = 5;

    /// <summary>How strong the model is, for `balanced`. Default: the catalog's, or else a guess from its price.</summary>
    [Range(0d, 1d)]
    public double? Quality { get; init; }

    public string? Fallback { get; init; }

    /// <summary>Models that share this name are one choice, and share its traffic. The name works wherever an id does.</summary>
    public string? Pool { get; init; }

    /// <summary>Its share of a pool's traffic, among the members of its priority. Default 1. With 0 it only takes what they cannot.</summary>
    [Range(0d, 1_000_000d)]
    public double? Weight { get; init; }

    [Range(0, Prices.Max)]
    public decimal? InputPrice { get; init; }

    [Range(0, Prices.Max)]
    public decimal? OutputPrice { get; init; }

    [Range(0, Prices.Max)]
    public decimal? CacheReadPrice { get; init; }

    [Range(0, Prices.Max)]
    public decimal? CacheWritePrice { get; init; }

    /// <summary>USD for one generated image.</summary>
    [Range(0, 1000)]
    public decimal? ImagePrice { get; init; }

    public PriceTier? LongContext { get; init; }

    /// <summary>The prices of service tiers, by the name in `service_tier`.</summary>
    public IReadOnlyDictionary<string, Prices>? Tiers { get; init; }

    [Range(1, int.MaxValue)]
    public int? ContextWindow { get; init; }

    [Range(1, 100_000_000)]
    public int? MaxOutputTokens { get; init; }

    public int? LatencyMs { get; init; }

    public IReadOnlyList<Capability>? Capabilities { get; init; }

    public IReadOnlyDictionary<string, JsonElement>? Parameters { get; init; }

    public RateLimits? Limits { get; init; }

    public ModelTimeouts? Timeouts { get; init; }

    public ParameterRules? Rules { get; init; }
}
