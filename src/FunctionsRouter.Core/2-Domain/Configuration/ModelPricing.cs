using FunctionsRouter.Core.Catalog;

namespace FunctionsRouter.Core.Configuration;

/// <summary>Joins a model's configured prices with the catalog's.</summary>
internal static class ModelPricing
{
    /// <summary>Null when a price that matters is unknown.</summary>
    public static Pricing? For(ModelConfig config, CatalogModel known, bool local)
    {
        var listed = local ? new() : known.Prices;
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
        return new(prices, config.LongContext ?? (isListed ? known.LongContext : null), config.ImagePrice ?? 0)
        {
            Tiers = config.Tiers ?? (isListed ? known.Tiers : null),
            IsConfigured = (config.InputPrice ?? config.OutputPrice ?? config.ImagePrice) is not null,
        };
    }
}
