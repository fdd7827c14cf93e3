using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Accounting;

internal sealed record RequestRecord(
    string RequestId,
    DateTimeOffset At,
    string Key,
    int Status,
    ErrorCode? Error,
    string? Model,
    string? QueryType,
    string? Reasoning,
    bool UsedFallback,
    bool Cached,
    double DurationMs,
    decimal? CostUsd,
    IReadOnlyList<Attempt> Attempts,
    string? Prompt,
    string? User = null
)
{
    /// <summary>Added when it is listed, so that it follows a renaming.</summary>
    public string? KeyName { get; init; }
}
