using System.Text.Json.Serialization;

namespace FunctionsRouter.Core.Accounting;

/// <summary>One line of a spend report. Of the first five, it has those that the report is grouped by.</summary>
/// <param name="User">Null on the line for requests that named none.</param>
internal sealed record SpendLine(
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? User,
    string? Key,
    string? KeyName,
    string? Model,
    DateOnly? Day,
    long Requests,
    long InputTokens,
    long OutputTokens,
    decimal CostUsd
);
