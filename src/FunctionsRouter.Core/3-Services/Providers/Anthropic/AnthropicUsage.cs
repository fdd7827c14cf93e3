using FunctionsRouter.Core.Catalog;

namespace FunctionsRouter.Core.Providers;

/// <summary>Puts Anthropic's usage in OpenAI's terms.</summary>
internal static class AnthropicUsage
{
    private const string Input = "input_tokens";
    private const string Output = "output_tokens";
    private const string CacheRead = "cache_read_input_tokens";
    private const string CacheWrite = "cache_creation_input_tokens";

    /// <summary>The last event of a stream holds totals, not additions, and older versions leave the input out of it.</summary>
    public static TokenUsage? Read(JsonElement first, JsonElement last)
    {
        JsonElement Latest(string name) => last.Get(name).Or(first.Get(name));
        if (Latest(Input).Count() is null)
        {
            return null;
        }

        // Summing up the conversation is billed, and left out of the totals.
        var compactions = Latest("iterations").Items().Where(pass => pass.Get("type").Is("compaction"));
        long Total(string name) => (Latest(name).Count() ?? 0) + compactions.Sum(pass => (long)(pass.Get(name).Count() ?? 0));

        var (read, written) = (Total(CacheRead), Total(CacheWrite));
        return new(Total(Input) + read + written, Total(Output))
        {
            CacheRead = read,
            CacheWrite = written,
            CacheWriteHour = Math.Min(written, Latest("cache_creation").Get("ephemeral_1h_input_tokens").Count() ?? 0),
            Reasoning = Latest("output_tokens_details").Get("thinking_tokens").Count() ?? 0,
            ReportedCostUsd = OpenAIUsage.ReportedCost(last),
            ServiceTier = Latest("service_tier").Text(),
            Source = new ExtraFields()
                .Copy(first, Input, Output, CacheRead, CacheWrite)
                .Copy(last, Input, Output, CacheRead, CacheWrite)
                .Take(),
        };
    }
}
