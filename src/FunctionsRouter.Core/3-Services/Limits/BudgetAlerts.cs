using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Webhooks;

namespace FunctionsRouter.Core.Limits;

/// <summary>Raises the events of budgets. Each is the same event until the period or the amount of the budget changes.</summary>
internal sealed class BudgetAlerts(WebhookQueue webhooks, TimeProvider time)
{
    private const decimal WarningShare = 0.8m;

    /// <summary>Storage has booked more spend.</summary>
    public void Booked(LimitName budget, long spent)
    {
        if (spent >= WarningShare * budget.Window.Limit)
        {
            Raise(EventTypes.BudgetWarning, budget, spent);
        }

        if (spent >= budget.Window.Limit)
        {
            Raise(EventTypes.BudgetExhausted, budget, spent);
        }
    }

    /// <summary>
    /// Calls reserve their worst case, so a budget turns them away before it is spent to the end.
    /// One oversized call says nothing of a budget that has most of its money left.
    /// </summary>
    public void Refused(Allowance budget, Model model)
    {
        if (!webhooks.Wants(EventTypes.BudgetExhausted))
        {
            return;
        }

        var left = budget.Window.Limit - budget.Spent;
        var smallCall = Reservation.Units(model.Pricing?.Cost(new(Input: 100, Output: 100)) ?? 0);
        if (left <= budget.Window.Limit / 2 || left < smallCall)
        {
            Raise(EventTypes.BudgetExhausted, budget.Name, budget.Spent);
        }
    }

    private void Raise(string type, LimitName budget, long spent)
    {
        var (owner, window) = (budget.Owner, budget.Window);
        if (!webhooks.Wants(type) || owner.Id == Caller.Shadow.KeyId)
        {
            return;
        }

        var now = time.GetUtcNow();
        var resetsAt = window.EndOfPeriod(now);
        var data = new
        {
            Scope = owner.Kind,
            Key = owner.Id,
            owner.User,
            Period = window.Kind,
            BudgetUsd = window.Limit / LimitName.UnitsPerUsd,
            SpentUsd = spent / LimitName.UnitsPerUsd,
            ResetsAt = resetsAt,
        };
        var identity = $"{window.Kind} {window.Limit} {resetsAt.UtcTicks} {owner.Partition}";
        webhooks.Raise(new(type, identity, now, data) { RepeatsUntil = resetsAt.AddDays(1) });
    }
}
