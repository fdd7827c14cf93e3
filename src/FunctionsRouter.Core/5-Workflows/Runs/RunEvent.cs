using System.Text.Json.Serialization;

namespace FunctionsRouter.Core.Runs;

/// <summary>One line of a run's history.</summary>
internal sealed record RunEvent(
    DateTimeOffset At,
    string Event,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Model,
    string Detail
)
{
    /// <summary>In an exploration, the place of the question or sub-question in the tree.</summary>
    public string? Path { get; init; }
}
