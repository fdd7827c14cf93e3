using System.Text.Json.Serialization;

namespace FunctionsRouter.Core.Context;

/// <summary>What the evaluator made of an answer.</summary>
/// <param name="Passed">Null if it gave no verdict.</param>
/// <param name="Feedback">What is wrong, or why there is no verdict.</param>
internal sealed record CheckResult([property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] bool? Passed, string? Feedback)
{
    /// <summary>The evaluator was asked, and failed. Next time it may not.</summary>
    [JsonIgnore]
    public bool IsMissing { get; init; }
}
