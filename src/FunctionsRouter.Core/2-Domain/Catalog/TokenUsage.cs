namespace FunctionsRouter.Core.Catalog;

/// <summary>Tokens as OpenAI counts them: cached ones are part of the input, and reasoning is part of the output.</summary>
internal sealed record TokenUsage(long Input, long Output)
{
    public long CacheRead { get; init; }

    public long CacheWrite { get; init; }

    /// <summary>The part of <see cref="CacheWrite"/> that is kept for an hour, at a higher price.</summary>
    public long CacheWriteHour { get; init; }

    public long Reasoning { get; init; }

    public int Images { get; init; }

    /// <summary>What the calls of hosted tools cost beside their tokens.</summary>
    public decimal ToolFeesUsd { get; init; }

    /// <summary>What the provider says that the call cost, if it says.</summary>
    public decimal? ReportedCostUsd { get; init; }

    /// <summary>The service tier that served the call, such as `priority`, which decides its prices.</summary>
    public string? ServiceTier { get; init; }

    /// <summary>The provider reported none, so these figures are the router's.</summary>
    public bool Estimated { get; init; }

    /// <summary>The provider's own usage object, where it has OpenAI's form and may hold more.</summary>
    public JsonElement Source { get; init; }

    public long Total => Input + Output;

    public void WriteTo(Utf8JsonWriter writer)
    {
        writer.WriteStartObject("usage");
        writer.WriteNumber("prompt_tokens", Input);
        writer.WriteNumber("completion_tokens", Output);
        writer.WriteNumber("total_tokens", Total);
        writer.WriteStartObject("prompt_tokens_details");
        writer.WriteNumber("cached_tokens", CacheRead);
        writer.WriteNumber("cache_write_tokens", CacheWrite);
        writer.WriteOthers(Source.Get("prompt_tokens_details"), "cached_tokens", "cache_write_tokens");
        writer.WriteEndObject();
        writer.WriteStartObject("completion_tokens_details");
        writer.WriteNumber("reasoning_tokens", Reasoning);
        writer.WriteOthers(Source.Get("completion_tokens_details"), "reasoning_tokens");
        writer.WriteEndObject();
        if (Estimated)
        {
            writer.WriteBoolean("estimated", true);
        }

        writer.WriteOthers(
            Source,
            "prompt_tokens",
            "completion_tokens",
            "total_tokens",
            "prompt_tokens_details",
            "completion_tokens_details",
            "estimated"
        );
        writer.WriteEndObject();
    }
}
