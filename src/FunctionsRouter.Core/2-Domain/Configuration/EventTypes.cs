namespace FunctionsRouter.Core.Configuration;

/// <summary>What a webhook can be told of.</summary>
internal static class EventTypes
{
    public const string RunEnded = "run.ended";
    public const string BudgetWarning = "budget.warning";
    public const string BudgetExhausted = "budget.exhausted";
    public const string CircuitOpened = "circuit.opened";

    public static readonly IReadOnlyList<string> All = [RunEnded, BudgetWarning, BudgetExhausted, CircuitOpened];
}
