using System.ComponentModel.DataAnnotations;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;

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
    /// <summary>Null when a price that matters is unknown.</summary>
    public static Pricing? For(ModelConfig config, CatalogModel known, bool local, DateOnly today)
    {
        var listed =
            local ? new()
            : known.PriceChange is { } change && today >= change.From ? change.Prices
            : known.Prices;
        var input = config.InputPrice ?? listed?.Input;
        var output = config.OutputPrice ?? listed?.Output;
        var needsOutput = (config.Kind ?? known.Kind) != ModelKind.Embedding;
        var hasTokenPrices = input is not null && (output is not null || !needsOutput);
        if (!hasTokenPrices && config.ImagePrice is null)
        {
            return null;
        }

        // The list's discounts and tiers do not belong with a price of the user's own.
        var isListed = !local && input == listed?.Input && output == listed?.Output;
        var prices = new Prices
        {
            Input = input ?? 0,
            Output = output ?? 0,
            CacheRead = config.CacheReadPrice ?? (isListed ? listed?.CacheRead : null),
            CacheWrite = config.CacheWritePrice ?? (isListed ? listed?.CacheWrite : null),
        };
        return new(prices, config.LongContext ?? (isListed ? known.LongContext : null), config.ImagePrice ?? 0);
    }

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
