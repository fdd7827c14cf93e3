using FunctionsRouter.Core.Catalog;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads `usage` in OpenAI's format, with what the compatible providers add to it.</summary>
internal static class OpenAIUsage
{
    private const double TicksPerUsd = 1e10;

    /// <param name="otherCost">A cost in USD that stands outside `usage`.</param>
    public static TokenUsage? Read(JsonElement usage, string? serviceTier = null, JsonElement otherCost = default)
    {
        var input = usage.Get("prompt_tokens").Or(usage.Get("input_tokens")).Count();
        var output = usage.Get("completion_tokens").Or(usage.Get("output_tokens")).Count() ?? 0;
        var cost = ReportedCost(usage, otherCost);

        // Some servers fill the object with zeros until they know.
        if (input is null || input == 0 && output == 0)
        {
            return cost > 0
                ? new(0, 0)
                {
                    ReportedCostUsd = cost,
                    ServiceTier = serviceTier,
                    Source = usage,
                }
                : null;
        }

        // Gemini's compatible endpoint shows thinking only in the total.
        var unlisted = Math.Max(0, (usage.Get("total_tokens").Count() ?? 0) - input.Value - output);
        var details = usage.Get("prompt_tokens_details");
        return new(input.Value, output + unlisted)
        {
            CacheRead = Largest(
                details.Get("cached_tokens"),
                usage.Get("prompt_cache_hit_tokens"),
                usage.Get("num_cached_tokens"),
                usage.Get("cached_tokens")
            ),
            CacheWrite = details.Get("cache_write_tokens").Count() ?? 0,
            Reasoning = Math.Max(
                unlisted,
                Largest(usage.Get("completion_tokens_details").Get("reasoning_tokens"), usage.Get("reasoning_tokens"))
            ),
            ReportedCostUsd = cost,
            ServiceTier = serviceTier ?? usage.Get("service_tier").Text(),
            Estimated = usage.Get("estimated").IsTrue(),
            Source = usage,
        };
    }

    // In this order: OpenRouter, Perplexity, DeepInfra and xAI.
    public static decimal? ReportedCost(JsonElement usage, JsonElement otherCost = default)
    {
        var cost =
            usage.Get("cost").Number()
            ?? usage.Get("cost").Get("total_cost").Number()
            ?? usage.Get("estimated_cost").Number()
            ?? usage.Get("cost_in_usd_ticks").Number() / TicksPerUsd
            ?? otherCost.Number();

        // With the account's own key for the model's maker, OpenRouter's cost is only its fee.
        if (usage.Get("is_byok").IsTrue())
        {
            cost += usage.Get("cost_details").Get("upstream_inference_cost").Number() ?? 0;
        }

        return cost is >= 0 and <= Prices.Max ? (decimal)cost : null;
    }

    private static int Largest(params ReadOnlySpan<JsonElement> counts)
    {
        var largest = 0;
        foreach (var count in counts)
        {
            largest = Math.Max(largest, count.Count() ?? 0);
        }

        return largest;
    }
}
