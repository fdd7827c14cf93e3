using System.Runtime.CompilerServices;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Circuits;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.State;
using FunctionsRouter.Core.Timing;

namespace FunctionsRouter.Core.Gate;

/// <summary>
/// Decides whether a failure is the request's or the model's. A caller can provoke a 404, a 500, a timeout or any phrase in a
/// message, so before one of those shuts a model for every key, the router asks the model something small itself.
/// </summary>
internal sealed class Blame(CircuitBreakers circuits, TimeProvider time)
{
    private static readonly TimeSpan CheckTimeout = TimeSpan.FromSeconds(10);

    /// <summary>How long a check that passed holds, which bounds the calls that one key can make the router pay for.</summary>
    private static readonly TimeSpan PassHolds = TimeSpan.FromSeconds(10);

    // Entries go when the configuration that holds their model does.
    private readonly ConditionalWeakTable<Model, Task<Check>> _checks = [];

    /// <summary>Tells the circuit. Gives the failure as it should be reported, and the time before which the model is of no use.</summary>
    public async ValueTask<(ProviderFailure? Failure, DateTimeOffset? RetryAt)> JudgeAsync(
        ProviderGate gate,
        RequestContext context,
        Model model,
        ModelRequest request,
        CircuitPermit permit,
        ProviderFailure? failure,
        CancellationToken cancellation
    )
    {
        var settings = context.Config.Settings;
        if (failure is null)
        {
            await circuits.LeaveAsync(model, permit, Outcome.Success, null, settings);
            return default;
        }

        var askedUntil = time.GetUtcNow() + failure.Wait;
        var (outcome, wait, mayOpen) = (failure.Outcome, failure.Wait, Evidence.Is(failure, context.Caller, request, model));
        if (
            !mayOpen
            && circuits.WouldOpen(model, permit, failure, settings)
            && await CheckAsync(gate, context, model, cancellation) is { } check
        )
        {
            if (check.Passed)
            {
                outcome = Outcome.Success;
                failure = CircuitBreakers.NeedsPerson(failure.Outcome) ? failure with { Outcome = Outcome.InvalidRequest } : failure;
            }
            else if (check.Failure is { } own)
            {
                (outcome, wait, mayOpen) = (own.Outcome, own.Wait, true);
            }
        }

        var openUntil = await circuits.LeaveAsync(model, permit, outcome, wait, settings, mayOpen);
        return (failure, askedUntil is null || openUntil > askedUntil ? openUntil : askedUntil);
    }

    private static async ValueTask<bool> IsCancelledAsync(CallScope scope)
    {
        try
        {
            return scope.Run is { } run && await run.IsCancelledAsync();
        }
        catch (StorageUnavailableException)
        {
            // The failed call is paid for, and must be reported rather than made again.
            return true;
        }
    }

    /// <summary>Null if there is no verdict in time, or the run was cancelled. All who ask while a check is under way share it.</summary>
    private async Task<Check?> CheckAsync(ProviderGate gate, RequestContext context, Model model, CancellationToken cancellation)
    {
        if (await IsCancelledAsync(context.Scope))
        {
            return null;
        }

        Task<Check>? check;
        lock (_checks)
        {
            if (
                !_checks.TryGetValue(model, out check)
                || check.IsCompleted && !(check.IsCompletedSuccessfully && check.Result.HoldsAt(time.GetUtcNow()))
            )
            {
                _checks.AddOrUpdate(model, check = Task.Run(() => AskAsync(gate, context, model), CancellationToken.None));
            }
        }

        try
        {
            return await check.WaitAsync(cancellation);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    private async Task<Check> AskAsync(ProviderGate gate, RequestContext asking, Model model)
    {
        var now = time.GetUtcNow();
        var own = new RequestContext(asking.Id, new(Caller.Router, now + CheckTimeout), asking.Config, now);
        using var limit = new Watchdog(time, CancellationToken.None);
        limit.Expect("answer", CheckTimeout);

        var call = (await gate.CallAsync(own, model, SmallRequests.For(model), null, limit.Token)).Call;
        var failure = call?.Failure is { Outcome: Outcome.Cancelled } cut ? cut with { Outcome = Outcome.Timeout } : call?.Failure;

        // An answer that spent its few tokens on thinking is still a sign of life, and so is a refusal.
        var passed =
            call is not null
            && (
                failure is null || call.Usage is { Estimated: false } || failure.Outcome is Outcome.InvalidRequest or Outcome.ContentPolicy
            );
        return new(passed, failure, time.GetUtcNow());
    }

    /// <param name="Failure">Null without <paramref name="Passed"/> if the model's limits left no room for the check.</param>
    private sealed record Check(bool Passed, ProviderFailure? Failure, DateTimeOffset At)
    {
        public bool HoldsAt(DateTimeOffset now) => Passed && now - At < PassHolds;
    }
}
