using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Limits;

/// <summary>Holds keys to their budgets, by reserving the most that a call could cost.</summary>
internal sealed class Budgets(AllowanceRegistry allowances, KeyQueue queue, TimeProvider time)
{
    /// <summary>How long a call waits for the key's other calls to return what they reserved and did not use.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    /// <summary>For planning: a refusal if the budget is known to be too low for even the prompt.</summary>
    public Refusal? KnownRefusal(Caller caller, Model model, ModelRequest request)
    {
        if (allowances[LimitName.BudgetOf(caller)] is not { } budget || model.Pricing is not { } pricing)
        {
            return null;
        }

        var least = Reservation.Units(pricing.Cost(new(request.Size.Estimate, Output: 0) { ServiceTier = request.TierFor(model) }));
        return budget.IsKnownShortOf(least) ? OverBudget(caller, budget, least) : null;
    }

    /// <summary>What a call would claim now, if the key has a budget.</summary>
    public BudgetClaim? ClaimFor(Caller caller, Model model, ModelRequest request, int? atMost = null) =>
        allowances[LimitName.BudgetOf(caller)] is { } budget
            ? BudgetClaim.For(request, model, caller, amount => budget.IsKnownShortOf(2 * amount), atMost)
            : null;

    public ValueTask<Refusal?> TakeAsync(
        Reservation reservation,
        CallScope scope,
        Model model,
        int? atMost,
        CancellationToken cancellation
    ) =>
        allowances[LimitName.BudgetOf(scope.Caller)] is not { } budget ? default
        : model.Pricing is null
            ? new(new Refusal(Outcome.OverBudget, "It has no price, so it cannot be charged to this key's budget.", null))
        : TakeAsync(reservation, scope, model, budget, atMost, cancellation);

    private async ValueTask<Refusal?> TakeAsync(
        Reservation reservation,
        CallScope scope,
        Model model,
        Allowance budget,
        int? atMost,
        CancellationToken cancellation
    )
    {
        var patience = TimeSpan.FromMilliseconds(Math.Max(Patience.TotalMilliseconds, scope.Caller.Limits?.QueueMs ?? 0));
        while (true)
        {
            var claim = ClaimFor(scope.Caller, model, reservation.Request, atMost)!.Value;
            var shortage = claim.Amount == 0 ? null : await TakeAsync(budget, claim.Amount);
            if (IsPassing(shortage, budget, claim.Amount) && patience > TimeSpan.Zero)
            {
                shortage = await queue.WaitAsync(
                    scope,
                    Measure.Budget,
                    patience,
                    shortage!.Value,
                    () => TakeAsync(budget, claim.Amount),
                    cancellation
                );
                patience = TimeSpan.Zero;
            }

            if (shortage is null)
            {
                reservation.Add(budget, claim);
                return null;
            }

            if (shortage.Value.StorageIsDown)
            {
                return new(
                    Outcome.StorageUnavailable,
                    "This instance's share of the budget is spent, and storage is down.",
                    shortage.Value.Until
                );
            }

            // A run can wait for the whole answer, where a request takes a shorter one over none.
            var isPassing = IsPassing(shortage, budget, claim.Amount);
            if (claim.Smaller is null || isPassing && scope.Run is not null)
            {
                return isPassing
                    ? new(Outcome.OverBudget, "The key's other calls have reserved what is left of its budget.", shortage.Value.Until)
                    {
                        AwaitsOtherCalls = true,
                    }
                    : OverBudget(scope.Caller, budget, claim.Amount);
            }

            atMost = claim.Smaller;
        }
    }

    /// <summary>A shortage lasts until the period ends if the money is spent, and a moment if it is only reserved.</summary>
    private async ValueTask<Shortage?> TakeAsync(Allowance budget, long amount)
    {
        var shortage = await budget.TakeAsync(amount);
        var now = time.GetUtcNow();
        return shortage is { StorageIsDown: false }
            ? new(budget.IsKnownShortOf(amount) ? budget.Window.EndOfPeriod(now) : now.AddSeconds(1))
            : shortage;
    }

    private static bool IsPassing(Shortage? shortage, Allowance budget, long amount) =>
        shortage is { StorageIsDown: false } && !budget.IsKnownShortOf(amount);

    private Refusal OverBudget(Caller caller, Allowance budget, long amount)
    {
        var reason =
            $"What is left of the key's budget of ${caller.Budget!.Usd} a {RouterJson.Name(caller.Budget.Period)} does not cover it.";
        return new(Outcome.OverBudget, reason, budget.Window.EndOfPeriod(time.GetUtcNow())) { IsFinal = amount > budget.Window.Limit };
    }
}
