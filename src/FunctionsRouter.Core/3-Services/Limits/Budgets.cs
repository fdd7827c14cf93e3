using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Limits;

/// <summary>Holds keys and their users to their budgets, by reserving the most that a call could cost.</summary>
internal sealed class Budgets(AllowanceRegistry allowances, KeyQueue queue, BudgetAlerts alerts, TimeProvider time)
{
    /// <summary>How long a call waits for other calls to return what they reserved and did not use.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    /// <summary>For planning: a refusal if a budget is known to be too low for even the prompt.</summary>
    public Refusal? KnownRefusal(Caller caller, Model model, ModelRequest request) =>
        KnownShortage(caller, model, request) is var (budget, least) ? OverBudget(budget, least) : null;

    /// <summary>Planning has left no model for the request, so no reservation will tell of its refusal.</summary>
    public void NoteLeftOut(Caller caller, IEnumerable<Model> models, ModelRequest request)
    {
        foreach (var model in models)
        {
            if (KnownShortage(caller, model, request) is var (budget, _))
            {
                alerts.Refused(budget, model);
            }
        }
    }

    /// <summary>What a call would claim now, if the caller has a budget.</summary>
    public BudgetClaim? ClaimFor(Caller caller, Model model, ModelRequest request, int? atMost = null) =>
        caller.HasBudget ? ClaimFor(Of(caller), caller, model, request, atMost) : null;

    public ValueTask<Refusal?> TakeAsync(
        Reservation reservation,
        CallScope scope,
        Model model,
        int? atMost,
        CancellationToken cancellation
    ) =>
        !scope.Caller.HasBudget ? default
        : model.Pricing is null
            ? new(new Refusal(Outcome.OverBudget, "It has no price, so it cannot be charged to this key's budget.", null))
        : TakeAsync(reservation, scope, model, Of(scope.Caller), atMost, cancellation);

    private static BudgetClaim ClaimFor(Allowance[] budgets, Caller caller, Model model, ModelRequest request, int? atMost) =>
        BudgetClaim.For(
            request,
            model,
            caller,
            amount => budgets[0].IsKnownShortOf(2 * amount) || budgets[^1].IsKnownShortOf(2 * amount),
            atMost
        );

    private (Allowance Budget, long Least)? KnownShortage(Caller caller, Model model, ModelRequest request)
    {
        if (!caller.HasBudget || model.Pricing is not { } pricing)
        {
            return null;
        }

        var least = Reservation.Units(pricing.Cost(new(request.Size.Estimate, Output: 0) { ServiceTier = request.TierFor(model) }));
        return Array.Find(Of(caller), budget => budget.IsKnownShortOf(least)) is { } spent ? (spent, least) : null;
    }

    // The user's comes first, so that a user who waits for their own holds nothing of the key's.
    private Allowance[] Of(Caller caller) =>
        (allowances[LimitName.BudgetOf(caller, OwnerKind.User)], allowances[LimitName.BudgetOf(caller)]) switch
        {
            ({ } user, { } key) => [user, key],
            var (user, key) => [(user ?? key)!],
        };

    private async ValueTask<Refusal?> TakeAsync(
        Reservation reservation,
        CallScope scope,
        Model model,
        Allowance[] budgets,
        int? atMost,
        CancellationToken cancellation
    )
    {
        for (var waits = true; ; )
        {
            var claim = ClaimFor(budgets, scope.Caller, model, reservation.Request, atMost);
            var (taken, shortage) = (0, default(Shortage?));
            for (; claim.Amount > 0 && taken < budgets.Length; taken++)
            {
                shortage = await TakeAsync(budgets[taken], claim.Amount);
                if (waits && IsPassing(shortage, budgets[taken], claim.Amount))
                {
                    (shortage, waits) = (await WaitAsync(scope, budgets[taken], claim.Amount, shortage!.Value, cancellation), false);
                }

                if (shortage is not null)
                {
                    break;
                }
            }

            if (shortage is null)
            {
                Array.ForEach(budgets, budget => reservation.Add(budget, Measure.Budget, claim.Amount));
                reservation.Apply(claim);
                return null;
            }

            Array.ForEach(budgets[..taken], budget => budget.Settle(claim.Amount, 0));
            if (RefusalFor(shortage.Value, budgets[taken], claim, canWait: scope.Run is not null) is { } refusal)
            {
                if (refusal is { Outcome: Outcome.OverBudget, AwaitsOtherCalls: false })
                {
                    alerts.Refused(budgets[taken], model);
                }

                return refusal;
            }

            atMost = claim.Smaller;
        }
    }

    private ValueTask<Shortage?> WaitAsync(
        CallScope scope,
        Allowance budget,
        long amount,
        Shortage shortage,
        CancellationToken cancellation
    )
    {
        var patience = TimeSpan.FromMilliseconds(
            Math.Max(Patience.TotalMilliseconds, scope.Caller.LimitsOf(budget.Name.Owner.Kind)?.QueueMs ?? 0)
        );
        return queue.WaitAsync(scope, budget.Name, patience, shortage, () => TakeAsync(budget, amount), cancellation);
    }

    /// <summary>Null if a smaller claim is worth trying. A run can wait for the whole answer, where a request takes a shorter one over none.</summary>
    private Refusal? RefusalFor(Shortage shortage, Allowance budget, BudgetClaim claim, bool canWait)
    {
        var isPassing = IsPassing(shortage, budget, claim.Amount);
        return shortage.StorageIsDown
                ? new(Outcome.StorageUnavailable, "This instance's share of the budget is spent, and storage is down.", shortage.Until)
            : claim.Smaller is not null && !(isPassing && canWait) ? null
            : isPassing
                ? new(
                    Outcome.OverBudget,
                    $"The {budget.Name.Owner.Whose} other calls have reserved what is left of its budget.",
                    shortage.Until
                )
                {
                    AwaitsOtherCalls = true,
                }
            : OverBudget(budget, claim.Amount);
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

    private Refusal OverBudget(Allowance budget, long amount)
    {
        var (usd, period) = (budget.Window.Limit / LimitName.UnitsPerUsd, RouterJson.Name(budget.Window.Kind));
        var reason = $"What is left of the {budget.Name.Owner.Whose} budget of ${usd} a {period} does not cover it.";
        return new(Outcome.OverBudget, reason, budget.Window.EndOfPeriod(time.GetUtcNow())) { IsFinal = amount > budget.Window.Limit };
    }
}
