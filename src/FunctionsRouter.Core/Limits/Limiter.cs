using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Failover;

namespace FunctionsRouter.Core.Limits;

/// <summary>Applies the limits of keys and models, and budgets: reserve before, settle after.</summary>
internal sealed class Limiter(AllowanceBook book, KeyQueue queue, ProviderHeadroom headroom, TimeProvider time)
{
    private const int AssumedOutputTokens = 256;
    private const int SmallestOutputLimit = 64;

    /// <summary>Once for each request: the key's requests a minute and its concurrency.</summary>
    /// <param name="counts">False for a step of a request that has been counted already.</param>
    public async ValueTask<Reservation> AdmitAsync(Caller caller, ModelRequest request, CancellationToken cancellation, bool counts = true)
    {
        var reservation = new Reservation(request);
        var refusal =
            (counts ? await TakeForKeyAsync(reservation, caller, Measure.Requests, cancellation) : null)
            ?? await TakeForKeyAsync(reservation, caller, Measure.Concurrency, cancellation);
        return refusal is null ? reservation.Admit() : reservation.Refuse(refusal);
    }

    /// <summary>For a request that calls no model itself, such as the submission of a run.</summary>
    public async ValueTask<Refusal?> CountRequestAsync(Caller caller, CancellationToken cancellation)
    {
        var reservation = new Reservation(new ChatRequest([]));
        var refusal = await TakeForKeyAsync(reservation, caller, Measure.Requests, cancellation);
        reservation.Admit();
        return refusal;
    }

    /// <summary>Once for each call: the key's tokens and budget, and the model's limits.</summary>
    public async ValueTask<Reservation> ReserveAsync(
        Caller caller,
        Model model,
        ModelRequest request,
        bool sharesModelLimits,
        CancellationToken cancellation
    )
    {
        var reservation = new Reservation(request, model.Pricing);
        var refusal = await TakeForKeyAsync(reservation, caller, Measure.Tokens, cancellation, model);
        if (sharesModelLimits)
        {
            reservation.OnProviderAllowance = allowance => headroom.Note(model, allowance);
            refusal ??=
                headroom.Take(model, request.Size.Estimate)
                ?? await TakeForModelAsync(reservation, model, Measure.Concurrency)
                ?? await TakeForModelAsync(reservation, model, Measure.Requests)
                ?? await TakeForModelAsync(reservation, model, Measure.Tokens);
        }

        refusal ??= await TakeBudgetAsync(reservation, caller, model);
        return refusal is null ? reservation.Admit() : reservation.Refuse(refusal);
    }

    public Allowance? OfKey(Caller caller, Measure measure) => book[LimitName.For(true, caller.KeyId, caller.Limits, measure)];

    /// <summary>For planning: a refusal if the budget is known to be too low for even the prompt.</summary>
    public Refusal? BudgetRefusal(Caller caller, Model model, ModelRequest request) =>
        book[LimitName.BudgetOf(caller)] is { } budget
        && model.Pricing is not null
        && budget.IsKnownShortOf(Reservation.Units(model.Pricing.Cost(new(request.Size.Estimate, 1))))
            ? OverBudget(caller, budget.Meter.EndOfPeriod(time.GetUtcNow()))
            : null;

    private async ValueTask<Refusal?> TakeForKeyAsync(
        Reservation reservation,
        Caller caller,
        Measure measure,
        CancellationToken cancellation,
        Model? model = null
    )
    {
        if (OfKey(caller, measure) is not { } allowance)
        {
            return null;
        }

        var amount = model is null ? 1 : ExpectedTokens(reservation.Request, model, allowance);
        var shortage = await allowance.TakeAsync(amount);
        if (shortage is not null && amount <= allowance.Meter.Limit)
        {
            shortage = await queue.WaitAsync(caller, shortage.Value, () => allowance.TakeAsync(amount), cancellation);
        }

        return Conclude(reservation, allowance, measure, amount, shortage, Outcome.KeyLimited, "The key's");
    }

    private async ValueTask<Refusal?> TakeForModelAsync(Reservation reservation, Model model, Measure measure)
    {
        if (book[LimitName.For(false, model.Id, model.Config.Limits, measure)] is not { } allowance)
        {
            return null;
        }

        var amount = measure == Measure.Tokens ? ExpectedTokens(reservation.Request, model, allowance) : 1;
        var outcome = amount > allowance.Meter.Limit ? Outcome.OverAllowance : Outcome.ModelLimited;
        return Conclude(reservation, allowance, measure, amount, await allowance.TakeAsync(amount), outcome, "The model's");
    }

    private Refusal? Conclude(
        Reservation reservation,
        Allowance allowance,
        Measure measure,
        long amount,
        Shortage? shortage,
        Outcome outcome,
        string whose
    )
    {
        if (shortage is null)
        {
            reservation.Add(allowance, measure, amount);
            return null;
        }

        var limit =
            $"{whose} limit of {allowance.Meter.Limit} {(measure == Measure.Concurrency ? "requests at once" : $"{Wire.Name(measure)} a minute")}";
        return amount > allowance.Meter.Limit
            ? new(
                outcome,
                $"{limit} is less than the {amount} that this request needs. Shorten it, or lower max_tokens.",
                time.GetUtcNow().AddMinutes(1)
            )
            : new(outcome, $"{limit} is used up.", shortage.Value.Until);
    }

    private static long ExpectedTokens(ModelRequest request, Model model, Allowance allowance)
    {
        var output = request.ExpectedUsage(model, 0, (int)Math.Min(AssumedOutputTokens, allowance.Meter.Limit / 50)).Output;
        return request.Size.Near(allowance.Remaining - output) + output;
    }

    // The worst case is reserved. An answer without a limit has none, so it is given a limit that the budget can cover.
    private async ValueTask<Refusal?> TakeBudgetAsync(Reservation reservation, Caller caller, Model model)
    {
        if (book[LimitName.BudgetOf(caller)] is not { } budget)
        {
            return null;
        }

        var request = reservation.Request;
        if (model.Pricing is not { } pricing)
        {
            return new(Outcome.OverBudget, "It has no price, so it cannot be charged to this key's budget.", null);
        }

        long Worst(int prompt, int output) => Reservation.Units(pricing.Cost(request.ExpectedUsage(model, prompt, output)));
        var isOpenEnded = request.MaxOutputTokens(model) is null;
        for (var output = Math.Min(model.MaxOutputTokens ?? int.MaxValue, model.Reasons ? 32_768 : 8192); ; output /= 2)
        {
            // Far from the limit, the prompt is bounded by its bytes. Near it, that would refuse too much, so it is counted.
            var mayShrink = isOpenEnded && output / 2 >= SmallestOutputLimit;
            var amount = Worst(request.Size.Ceiling, output);
            if (amount == 0)
            {
                return null;
            }

            if (mayShrink && amount > budget.Remaining / 2)
            {
                continue;
            }

            amount = amount > budget.Remaining / 2 ? Worst(request.Size.Count(), output) : amount;
            var shortage = await budget.TakeAsync(amount);
            if (shortage is null)
            {
                reservation.Add(budget, Measure.Budget, amount);
                reservation.Request = isOpenEnded ? ((ChatRequest)request).With("max_tokens", Wire.Element(output)) : request;
                return null;
            }

            if (shortage.Value.StorageIsDown || !mayShrink)
            {
                return shortage.Value.StorageIsDown
                    ? new(
                        Outcome.StorageUnavailable,
                        "This instance's share of the budget is spent, and storage is down.",
                        shortage.Value.Until
                    )
                    : OverBudget(caller, amount > budget.Meter.Limit ? budget.Meter.EndOfPeriod(time.GetUtcNow()) : shortage.Value.Until);
            }
        }
    }

    private static Refusal OverBudget(Caller caller, DateTimeOffset until) =>
        new(
            Outcome.OverBudget,
            $"What is left of the key's budget of ${caller.Budget!.Usd} a {Wire.Name(caller.Budget.Period)} does not cover it.",
            until
        );
}
