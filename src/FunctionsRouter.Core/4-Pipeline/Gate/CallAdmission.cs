using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Circuits;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Gate;

/// <summary>Every guard that a call must pass, in order. What one of them refuses, the earlier ones get back.</summary>
internal sealed class CallAdmission(Limiter limiter, CircuitBreakers circuits, KeyStore keys, TimeProvider time)
{
    private static readonly TimeSpan BetweenLooks = TimeSpan.FromMilliseconds(20);
    private static readonly Refusal Cancelled = new(Outcome.Cancelled, "It was cancelled before the call.", null);

    public async ValueTask<CallPermit> AdmitAsync(RequestContext context, Model model, ModelRequest request, CancellationToken cancellation)
    {
        var permit = new CallPermit();
        var isAdmitted = false;
        try
        {
            permit.Refusal =
                Forbidden(context, model, request)
                ?? Ended(context.Scope, cancellation)
                ?? await ReserveAsync(permit, context, model, request, cancellation);

            // Reserving may have taken a while, so these are asked last of all.
            permit.Refusal ??=
                context.Scope.Run is { } run && await run.IsCancelledAsync() ? Cancelled : Ended(context.Scope, cancellation);
            isAdmitted = permit.Refusal is null;
            return permit;
        }
        finally
        {
            if (isAdmitted)
            {
                permit.Limits!.Admit();
            }
            else
            {
                await permit.SettleAsync(default, null);
                await circuits.LeaveAsync(model, permit.Circuit, Outcome.Cancelled, null, context.Config.Settings);
            }
        }
    }

    private Refusal? Forbidden(RequestContext context, Model model, ModelRequest request) =>
        (
            context.Scope.Forbids(model)
            ?? (KeyOf(context.Scope)?.MayUse(model) == false ? "It is no longer among this key's models." : null)
            ?? ModelPickingFields.Forbids(context.Scope, request)
            ?? HostedToolGuard.Forbids(context, model, request)
        )
            is { } reason
            ? new(Outcome.NotAllowed, reason, null)
        : model.Provider.LacksKey && context.KeyFor(model.Provider) is null
            ? new(Outcome.Credentials, ProviderClient.MissingKey(model.Provider).Message, null)
        : null;

    // The key as it stands now, which may have changed since the request was admitted.
    private CallerKey? KeyOf(CallScope scope) => keys.Known(scope.OnBehalfOf ?? scope.Caller.KeyId);

    private Refusal? Ended(CallScope scope, CancellationToken cancellation) =>
        KeyOf(scope)?.StatusAt(time.GetUtcNow()) is KeyStatus.Revoked or KeyStatus.Expired
            ? new(Outcome.KeyRevoked, "No further call is made for it.", null)
        : time.GetUtcNow() >= scope.Deadline ? new(Outcome.Deadline, "The time ran out before the call.", null)
        : cancellation.IsCancellationRequested ? Cancelled
        : null;

    private async ValueTask<Refusal?> ReserveAsync(
        CallPermit permit,
        RequestContext context,
        Model model,
        ModelRequest request,
        CancellationToken cancellation
    )
    {
        // A caller's own provider key has its own quota and its own faults, so the shared state of the model does not apply.
        var isShared = context.KeyFor(model.Provider) is null;
        var isWatched = isShared && context.Caller != Caller.Router;
        if (
            (
                (isWatched ? circuits.Of(model).RefusalAt(time.GetUtcNow()) : null)
                ?? await HoldCostAsync(permit, context, model, request, cancellation)
            ) is
            { } refusal
        )
        {
            return refusal;
        }

        permit.Limits = await limiter.ReserveAsync(
            context.Scope,
            model,
            request,
            isShared,
            AddedLimit.AtMost(context, model),
            cancellation
        );
        if (permit.Limits.Refusal is not null || !isWatched)
        {
            return permit.Limits.Refusal;
        }

        // Only now, so that a key which waits in its queue does not hold the one trial that all keys wait for.
        permit.Circuit = await circuits.EnterAsync(model);
        return permit.Circuit.Refusal;
    }

    private async ValueTask<Refusal?> HoldCostAsync(
        CallPermit permit,
        RequestContext context,
        Model model,
        ModelRequest request,
        CancellationToken cancellation
    )
    {
        if (context.Scope.Cost is not { } cap)
        {
            return null;
        }

        var cost = new WorstCase(request, model).Cost(
            request.Size.Estimate,
            request.MaxOutputTokens(model) ?? ModelRequest.AssumedOutputTokens
        );
        if (cost > cap.Limit && context.Config.Settings.Routing.WhenNothingFits != WhenNothingFits.Error)
        {
            // The admin has chosen an answer over the cap, for a request that no model can answer within it.
            cost = cap.Left;
        }

        while (Ended(context.Scope, cancellation) is null)
        {
            if (await cap.TryHoldAsync(cost) is { } name)
            {
                permit.CostHold = (cap, name);
                return null;
            }

            if (cost > cap.Left || cap.IsOverdrawn)
            {
                return new(Outcome.OverMaxCost, $"It may cost ${cost:0.######}, and ${cap.Left:0.######} of max_cost_usd is left.", null);
            }

            if (context.Scope.Run is not null)
            {
                return new(Outcome.OverMaxCost, "Other calls have reserved what is left of max_cost_usd.", time.GetUtcNow().AddSeconds(1))
                {
                    AwaitsOtherCalls = true,
                };
            }

            await Task.Delay(BetweenLooks, time, CancellationToken.None);
        }

        return Ended(context.Scope, cancellation);
    }
}
