using System.Text.Json.Serialization;

namespace FunctionsRouter.Core.Runs;

internal sealed record BatchProgress(int Total, int Completed = 0, int Failed = 0, decimal CostUsd = 0);

/// <summary>The orchestration's custom status.</summary>
/// <param name="Events">The latest events, in words.</param>
internal sealed record RunStatusSnapshot(
    DateTimeOffset? WaitingUntil,
    BatchProgress? Progress,
    [property: JsonPropertyName("story")] IReadOnlyList<string> Events
);
