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
    public decimal Cost(TokenUsage usage)
    {
        var prices = usage.Input > LongContext?.AboveInputTokens ? LongContext.Prices : Base;
        var millionths =
            Math.Max(0, usage.Input - usage.CacheRead - usage.CacheWrite) * prices.Input
            + usage.CacheRead * (prices.CacheRead ?? prices.Input)
            + (usage.CacheWrite - usage.CacheWriteHour) * (prices.CacheWrite ?? prices.Input)
            + usage.CacheWriteHour * 2 * prices.Input // Anthropic's rate for its one-hour cache.
            + usage.Output * prices.Output;
        return millionths / 1_000_000 + usage.Images * PerImage;
    }
}
