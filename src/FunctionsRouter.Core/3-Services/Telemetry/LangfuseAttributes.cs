using System.Diagnostics;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Telemetry;

/// <summary>What Langfuse reads beyond the GenAI conventions. It adds up a trace's spans, so only a call's own span has tokens and cost.</summary>
internal static class LangfuseAttributes
{
    public const string User = "user.id";
    public const string Session = "session.id";
    public const string Input = "langfuse.observation.input";
    public const string Output = "langfuse.observation.output";
    public const string FirstOutput = "langfuse.observation.completion_start_time";

    /// <param name="reported">The provider's figures, for the parts of those that were charged.</param>
    public static void AddCharge(this Activity span, Attempt attempt, TokenUsage? reported)
    {
        if (!attempt.MadeCall())
        {
            // Its model would make it count as a generation.
            span.SetTag("langfuse.observation.type", "span");
            return;
        }

        // The conventions count cached tokens within the input, while Langfuse prices and sums every kind that it is given.
        var (input, output) = (attempt.InputTokens ?? 0, attempt.OutputTokens ?? 0);
        var read = Math.Min(reported?.CacheRead ?? 0, input);
        var written = Math.Min(reported?.CacheWrite ?? 0, input - read);
        var reasoning = Math.Min(reported?.Reasoning ?? 0, output);
        var usage = new
        {
            Input = input - read - written,
            InputCachedTokens = read > 0 ? read : (long?)null,
            InputCacheCreation = written > 0 ? written : (long?)null,
            Output = output - reasoning,
            OutputReasoningTokens = reasoning > 0 ? reasoning : (long?)null,
            Total = input + output,
        };
        span.SetTag("langfuse.observation.usage_details", RouterJson.Serialize(usage))
            .SetTag("gen_ai.usage.cache_read.input_tokens", usage.InputCachedTokens)
            .SetTag("gen_ai.usage.cache_creation.input_tokens", usage.InputCacheCreation);

        // Langfuse takes a gen_ai.usage.cost of 0 for none, and would price a free call from its own list.
        if (attempt.CostUsd is { } cost)
        {
            span.SetTag("gen_ai.usage.cost", (double)cost)
                .SetTag("langfuse.observation.cost_details", RouterJson.Serialize(new { Total = cost }));
        }
    }

    /// <summary>Langfuse filters by each span's own user and session, and not by its parent's.</summary>
    public static Activity? WithParentsCaller(this Activity? span) =>
        span?.SetTag(User, span.Parent?.GetTagItem(User)).SetTag(Session, span.Parent?.GetTagItem(Session));
}
