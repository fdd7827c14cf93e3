using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Limits;

/// <summary>Applies the limits of users, keys and models, and budgets: reserve before, settle after.</summary>
internal sealed class Limiter(
    AllowanceRegistry allowances,
    Budgets budgets,
    KeyQueue queue,
    ProviderRateLimits providerLimits,
    TimeProvider time
)
{
    private const int AssumedOutputTokens = 256;

    /// <summary>The guess for an unlimited answer takes no more than this share of a limit, so that small limits stay usable.</summary>
    private const int AssumedOutputShare = 50;

    private static readonly ChatRequest NoCall = new([]);

    /// <summary>Once for each request: the key's requests a minute and its concurrency.</summary>
    /// <param name="counts">False for a step of a request that has been counted already.</param>
    public async ValueTask<Reservation> AdmitAsync(CallScope scope, CancellationToken cancellation, bool counts = true)
    {
        var reservation = new Reservation(NoCall);

        // The user's come first, so that one who waits for their own limit holds nothing that the key's other users need.
        var refusal =
            await AdmitAsync(reservation, scope, OwnerKind.User, counts, cancellation)
            ?? await AdmitAsync(reservation, scope, OwnerKind.Key, counts, cancellation);
        return refusal is null ? reservation.Admit() : reservation.Refuse(refusal);
    }

    /// <summary>For a request that stores something and calls no model itself, such as the submission of a run. Null if it may go on.</summary>
    public async ValueTask<RouterError?> CountRequestAsync(CallScope scope, CancellationToken cancellation)
    {
        var reservation = new Reservation(NoCall);
        var refusal =
            await TakeAsync(reservation, scope, OwnerKind.User, Measure.Requests, cancellation)
            ?? await TakeAsync(reservation, scope, OwnerKind.Key, Measure.Requests, cancellation);
        _ = refusal is null ? reservation.Admit() : reservation.Refuse(refusal);
        return refusal?.AsKeyError(time.GetUtcNow());
    }

    /// <summary>Once for each call: the key's tokens and budget, and the model's limits. The call counts from <see cref="Reservation.Admit"/>.</summary>
    public async ValueTask<Reservation> ReserveAsync(
        CallScope scope,
        Model model,
        ModelRequest request,
        bool sharesModelLimits,
        int? addsAtMost,
        CancellationToken cancellation
    )
    {
        // The key's own limits come first, so that a key which waits for them holds nothing that other keys need.
        var reservation = new Reservation(request);
        var refusal = await TakeAsync(reservation, scope, OwnerKind.User, Measure.Tokens, cancellation, model);
        refusal ??= await TakeAsync(reservation, scope, OwnerKind.Key, Measure.Tokens, cancellation, model);
        refusal ??= await budgets.TakeAsync(reservation, scope, model, addsAtMost, cancellation);
        if (sharesModelLimits)
        {
            reservation.OnProviderAllowance = allowance => providerLimits.Note(model, allowance);
            refusal ??= await TakeForModelAsync(reservation, model, Measure.Concurrency, request);
            refusal ??= await TakeForModelAsync(reservation, model, Measure.Requests, request);
            refusal ??= await TakeForModelAsync(reservation, model, Measure.Tokens, request);
            refusal ??= providerLimits.Take(reservation, model, request.Size.Estimate);
        }

        return refusal is null ? reservation : reservation.Refuse(refusal);
    }

    /// <summary>Of the key's limit and the user's, the one with less left.</summary>
    public Allowance? Tightest(Caller caller, Measure measure)
    {
        var (ofUser, ofKey) = (
            allowances[LimitName.For(caller, OwnerKind.User, measure)],
            allowances[LimitName.For(caller, OwnerKind.Key, measure)]
        );
        return ofUser is null || ofKey?.Remaining < ofUser.Remaining ? ofKey : ofUser;
    }

    private async ValueTask<Refusal?> AdmitAsync(
        Reservation reservation,
        CallScope scope,
        OwnerKind owner,
        bool counts,
        CancellationToken cancellation
    ) =>
        (counts ? await TakeAsync(reservation, scope, owner, Measure.Requests, cancellation) : null)
        ?? await TakeAsync(reservation, scope, owner, Measure.Concurrency, cancellation);

    private async ValueTask<Refusal?> TakeAsync(
        Reservation reservation,
        CallScope scope,
        OwnerKind owner,
        Measure measure,
        CancellationToken cancellation,
        Model? model = null
    )
    {
        if (allowances[LimitName.For(scope.Caller, owner, measure)] is not { } allowance)
        {
            return null;
        }

        var amount = model is null ? 1 : ExpectedTokens(reservation.Request, model, allowance);
        var shortage = await allowance.TakeAsync(amount);
        if (shortage is not null && amount <= allowance.Window.Limit)
        {
            var patience = TimeSpan.FromMilliseconds(scope.Caller.LimitsOf(owner)!.QueueMs ?? 0);
            shortage = await queue.WaitAsync(
                scope,
                allowance.Name,
                patience,
                shortage.Value,
                () => allowance.TakeAsync(amount),
                cancellation
            );
        }

        return Conclude(reservation, allowance, measure, amount, shortage, Outcome.KeyLimited);
    }

    private async ValueTask<Refusal?> TakeForModelAsync(Reservation reservation, Model model, Measure measure, ModelRequest request)
    {
        if (allowances[LimitName.For(model, measure)] is not { } allowance)
        {
            return null;
        }

        var amount = measure == Measure.Tokens ? ExpectedTokens(request, model, allowance) : 1;
        var outcome = amount > allowance.Window.Limit ? Outcome.OverAllowance : Outcome.ModelLimited;
        return Conclude(reservation, allowance, measure, amount, await allowance.TakeAsync(amount), outcome);
    }

    private Refusal? Conclude(
        Reservation reservation,
        Allowance allowance,
        Measure measure,
        long amount,
        Shortage? shortage,
        Outcome outcome
    )
    {
        if (shortage is null)
        {
            reservation.Add(allowance, measure, amount);
            return null;
        }

        var unit = measure == Measure.Concurrency ? "requests at once" : $"{RouterJson.Name(measure)} a minute";
        var limit = $"The {allowance.Name.Owner.Whose} limit of {allowance.Window.Limit} {unit}";
        if (amount <= allowance.Window.Limit)
        {
            return new(outcome, $"{limit} is used up.", shortage.Value.Until);
        }

        var reason = $"{limit} is less than the {amount} that this request needs. Shorten it, or lower max_tokens.";
        return new(outcome, reason, time.GetUtcNow().AddMinutes(1)) { IsFinal = true };
    }

    private static long ExpectedTokens(ModelRequest request, Model model, Allowance allowance)
    {
        var assumedOutput = (int)Math.Min(AssumedOutputTokens, allowance.Window.Limit / AssumedOutputShare);
        var output = request.ExpectedUsage(model, promptTokens: 0, assumedOutput).Output;
        return request.Size.Near(allowance.Remaining - output) + output;
    }
}
