using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Limits;

/// <summary>Holds keys to their budgets, by reserving the most that a call could cost.</summary>
internal sealed class Budgets(AllowanceRegistry allowances, TimeProvider time)
{
    private const int UsualOutputLimit = 8192;
    private const int ReasoningOutputLimit = 32_768;
    private const int SmallestOutputLimit = 64;

    public Refusal? KnownRefusal(Caller caller, Model model, ModelRequest request)
    {
        if (allowances[LimitName.BudgetOf(caller)] is not { } budget || model.Pricing is not { } pricing)
        {
            return null;
        }

        var least = Reservation.Units(pricing.Cost(new(request.Size.Estimate, Output: 1)));
        return budget.IsKnownShortOf(least) ? OverBudget(caller, budget.Window.EndOfPeriod(time.GetUtcNow())) : null;
    }

    public ValueTask<Refusal?> TakeAsync(Reservation reservation, Caller caller, Model model)
    {
        if (allowances[LimitName.BudgetOf(caller)] is not { } budget)
        {
            return default;
        }

        if (model.Pricing is null)
        {
            return new(new Refusal(Outcome.OverBudget, "It has no price, so it cannot be charged to this key's budget.", null));
        }

        var output = Math.Min(model.MaxOutputTokens ?? int.MaxValue, model.Reasons ? ReasoningOutputLimit : UsualOutputLimit);
        return TakeWorstCaseAsync(reservation, caller, model, budget, output);
    }

    // An answer without a limit has no worst case, so it is given a limit: output, halved until the budget can cover it.
    private async ValueTask<Refusal?> TakeWorstCaseAsync(Reservation reservation, Caller caller, Model model, Allowance budget, int output)
    {
        var request = reservation.Request;
        var isOpenEnded = request.MaxOutputTokens(model) is null;
        bool MayShrink() => isOpenEnded && output / 2 >= SmallestOutputLimit;
        bool IsNearLimit(long cost) => cost > budget.Remaining / 2;
        long WorstCost(int prompt) => Reservation.Units(model.Pricing!.Cost(request.ExpectedUsage(model, prompt, output)));

        var amount = WorstCost(request.Size.Ceiling);
        while (MayShrink() && IsNearLimit(amount))
        {
            output /= 2;
            amount = WorstCost(request.Size.Ceiling);
        }

        if (amount == 0)
        {
            return null;
        }

        // Far from the limit, the prompt is bounded by its bytes. Near it, that would refuse too much, so it is counted.
        if (IsNearLimit(amount))
        {
            amount = WorstCost(request.Size.Count());
        }

        if (await budget.TakeAsync(amount) is not { } shortage)
        {
            reservation.Add(budget, Measure.Budget, amount);
            reservation.Request = isOpenEnded ? ((ChatRequest)request).With("max_tokens", RouterJson.Element(output)) : request;
            return null;
        }

        if (shortage.StorageIsDown)
        {
            return new(Outcome.StorageUnavailable, "This instance's share of the budget is spent, and storage is down.", shortage.Until);
        }

        if (MayShrink())
        {
            return await TakeWorstCaseAsync(reservation, caller, model, budget, output / 2);
        }

        return OverBudget(caller, amount > budget.Window.Limit ? budget.Window.EndOfPeriod(time.GetUtcNow()) : shortage.Until);
    }

    private static Refusal OverBudget(Caller caller, DateTimeOffset until)
    {
        var budget = $"${caller.Budget!.Usd} a {RouterJson.Name(caller.Budget.Period)}";
        return new(Outcome.OverBudget, $"What is left of the key's budget of {budget} does not cover it.", until);
    }
}
