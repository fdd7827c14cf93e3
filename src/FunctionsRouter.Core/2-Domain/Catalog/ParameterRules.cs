using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Catalog;

/// <summary>When `temperature` and `top_p` may be sent.</summary>
internal enum Sampling
{
    Always,
    None,
    WithoutReasoning,
    OneWithoutReasoning,
}

/// <summary>How `reasoning_effort` is expressed.</summary>
internal enum ReasoningControl
{
    Effort,
    None,
    Budget,
    Adaptive,
    Level,
}

internal enum MaxTokensField
{
    MaxTokens,
    MaxCompletionTokens,
}

/// <summary>What a model accepts. The catalog's vendor and family come first, then the configured provider, then the model.</summary>
internal sealed record ParameterRules
{
    public MaxTokensField? MaxTokensField { get; init; }

    public Sampling? Sampling { get; init; }

    [Range(0d, 100d)]
    public double? MaxTemperature { get; init; }

    public ReasoningControl? Reasoning { get; init; }

    public IReadOnlyList<Feature>? Unsupported { get; init; }

    /// <summary>It continues a final assistant message.</summary>
    public bool? Prefill { get; init; }

    /// <summary>Tool call ids must be exactly nine letters or digits.</summary>
    public bool? ShortToolIds { get; init; }

    /// <summary>It wants its reasoning text back with its tool calls.</summary>
    public bool? ReturnsReasoning { get; init; }

    /// <summary>It refuses earlier tool calls that carry no thought signature.</summary>
    public bool? SignedToolCalls { get; init; }

    /// <summary>It accepts `stream_options`.</summary>
    public bool? StreamOptions { get; init; }

    public ParameterRules With(ParameterRules? other) =>
        other is null
            ? this
            : new()
            {
                MaxTokensField = other.MaxTokensField ?? MaxTokensField,
                Sampling = other.Sampling ?? Sampling,
                MaxTemperature = other.MaxTemperature ?? MaxTemperature,
                Reasoning = other.Reasoning ?? Reasoning,
                Unsupported = other.Unsupported ?? Unsupported,
                Prefill = other.Prefill ?? Prefill,
                ShortToolIds = other.ShortToolIds ?? ShortToolIds,
                ReturnsReasoning = other.ReturnsReasoning ?? ReturnsReasoning,
                SignedToolCalls = other.SignedToolCalls ?? SignedToolCalls,
                StreamOptions = other.StreamOptions ?? StreamOptions,
            };
}
