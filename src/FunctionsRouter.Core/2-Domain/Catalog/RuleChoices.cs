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

    /// <summary>As an effort, but turned off through `thinking`.</summary>
    Switch,
}

internal enum MaxTokensField
{
    MaxTokens,
    MaxCompletionTokens,
}

/// <summary>How much of `response_format` a model takes. The rest is asked for in words.</summary>
internal enum JsonOutput
{
    Always,
    WithoutSchema,
    WithoutTools,
}
