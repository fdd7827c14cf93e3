using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

internal enum BudgetPeriod
{
    Month,
    Day,
}

internal sealed record Budget
{
    [Required, Range(0, 1_000_000_000)]
    public decimal Usd { get; init; }

    public BudgetPeriod Period { get; init; }
}
