using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Queries;

namespace FunctionsRouter.Core.Context;

/// <summary>Who answered, and why they did.</summary>
internal sealed record Routed(
    string Model,
    string Provider,
    QueryClassification Classification,
    double Confidence,
    string Reasoning,
    string? FallbackReason,
    PromptNotes? Notes
)
{
    /// <summary>Set if the request has an evaluator.</summary>
    public CheckResult? Check { get; init; }
}

/// <summary>A whole answer.</summary>
internal sealed record Answer(Reply Reply, Routed Routed)
{
    /// <summary>The last piece of an answer that has been streamed. Null if none of it has been sent.</summary>
    public Reply? Closing { get; init; }

    public bool IsCached { get; init; }

    /// <summary>The id of the request that it was made for, if that may be another.</summary>
    public string? MadeFor { get; init; }
}
