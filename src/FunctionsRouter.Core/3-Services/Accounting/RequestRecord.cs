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
);
