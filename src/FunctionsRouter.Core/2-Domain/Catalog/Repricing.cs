namespace FunctionsRouter.Core.Catalog;

/// <summary>Vendors set the prices of caching, long prompts and tiers as multiples of the usual price, so they move with it.</summary>
internal static class Repricing
{
    /// <summary>The entry with an announced price in force, once its day has come.</summary>
    public static CatalogModel On(this CatalogModel model, DateOnly today) =>
        model.PriceChange is { } change && today >= change.From
            ? model.At(change.Prices.Input, change.Prices.Output) with
            {
                Prices = change.Prices,
                PriceChange = null,
            }
            : model;

    public static CatalogModel At(this CatalogModel model, decimal input, decimal output)
    {
        if (model.Prices is not { } before || (before.Input, before.Output) == (input, output))
        {
            return model;
        }

        Prices Moved(Prices prices) =>
            new()
            {
                Input = Scale(prices.Input, before.Input, input),
                Output = Scale(prices.Output, before.Output, output),
                CacheRead = prices.CacheRead is { } read ? Scale(read, before.Input, input) : null,
                CacheWrite = prices.CacheWrite is { } write ? Scale(write, before.Input, input) : null,
            };

        return model with
        {
            Prices = Moved(before),
            LongContext = model.LongContext is { } tier ? tier with { Prices = Moved(tier.Prices) } : null,
            Tiers = model.Tiers?.ToDictionary(entry => entry.Key, entry => Moved(entry.Value)),
        };
    }

    /// <summary>Without the noise of a conversion, and without trailing zeros.</summary>
    public static decimal Rounded(decimal price) => Math.Round(price, 9) / 1.000000000000000000000000000m;

    private static decimal Scale(decimal price, decimal before, decimal after) =>
        Rounded(Rounded(before) == 0 ? after : Math.Min(Prices.Max, price * after / before));
}
