using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Catalog;

/// <summary>USD per million tokens. Cached tokens without a price of their own cost the same as other input.</summary>
internal sealed record Prices
{
    public const int Max = 1_000_000;

    [Required, Range(0, Max)]
    public decimal Input { get; init; }

    [Range(0, Max)]
    public decimal Output { get; init; }

    [Range(0, Max)]
    public decimal? CacheRead { get; init; }

    [Range(0, Max)]
    public decimal? CacheWrite { get; init; }
}

/// <summary>The prices of the whole request once its prompt passes a size.</summary>
internal sealed record PriceTier
{
    [Required]
    public int AboveInputTokens { get; init; }

    [Required]
    public Prices Prices { get; init; } = new();
}

internal sealed record Pricing(Prices Base, PriceTier? LongContext, decimal PerImage)
{
    /// <summary>What a faster tier without a listed price is taken to cost, as a multiple of the usual price.</summary>
    private const int UnlistedPremium = 2;

    /// <summary>The prices of service tiers, such as `priority` and `flex`.</summary>
    public IReadOnlyDictionary<string, Prices>? Tiers { get; init; }

    /// <summary>The user set them, so they hold whatever cost the provider reports.</summary>
    public bool IsConfigured { get; init; }

    public decimal Cost(TokenUsage usage)
    {
        var usual = usage.Input > LongContext?.AboveInputTokens ? LongContext.Prices : Base;
        var cost = TokenCost(usage, usual) + usage.Images * PerImage;
        if (usage.ServiceTier is not { } name)
        {
            return cost;
        }

        if (Tiers?.GetValueOrDefault(name) is not { } tier)
        {
            return name is "priority" or "fast" ? UnlistedPremium * cost : cost;
        }

        // A long prompt raises a tier's prices in the same proportion as the usual ones.
        var atBase = TokenCost(usage, Base);
        return TokenCost(usage, tier) * (atBase == 0 ? 1 : TokenCost(usage, usual) / atBase) + usage.Images * PerImage;
    }

    private static decimal TokenCost(TokenUsage usage, Prices prices)
    {
        var millionths =
            Math.Max(0, usage.Input - usage.CacheRead - usage.CacheWrite) * prices.Input
            + usage.CacheRead * (prices.CacheRead ?? prices.Input)
            + (usage.CacheWrite - usage.CacheWriteHour) * (prices.CacheWrite ?? prices.Input)
            + usage.CacheWriteHour * 2 * prices.Input // Anthropic's rate for its one-hour cache.
            + usage.Output * prices.Output;
        return millionths / 1_000_000;
    }
}
