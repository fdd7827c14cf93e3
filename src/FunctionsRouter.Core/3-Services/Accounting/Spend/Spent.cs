namespace FunctionsRouter.Core.Accounting;

/// <summary>The part of <see cref="Totals"/> that is kept for each user.</summary>
internal readonly record struct Spent(long Requests, long InputTokens, long OutputTokens, decimal CostUsd)
{
    public static Spent operator +(Spent a, Spent b) =>
        new(a.Requests + b.Requests, a.InputTokens + b.InputTokens, a.OutputTokens + b.OutputTokens, a.CostUsd + b.CostUsd);

    public static Spent operator -(Spent a) => new(-a.Requests, -a.InputTokens, -a.OutputTokens, -a.CostUsd);
}
