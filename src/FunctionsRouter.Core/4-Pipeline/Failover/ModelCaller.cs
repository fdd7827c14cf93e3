using FunctionsRouter.Core.Accounting;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Circuits;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.Telemetry;

namespace FunctionsRouter.Core.Failover;

/// <summary>One attempt, the same inline and in a run: circuit, reserve limits, provider, settle.</summary>
internal sealed class ModelCaller(
    CircuitBreakers circuits,
    Limiter limiter,
    ProviderClient providers,
    LatencyTracker latencies,
    UsageRecorder recorder,
    RouterTelemetry telemetry,
    TimeProvider time
)
{
    public async Task<AttemptResult> CallAsync(
        RequestContext context,
        Model model,
        ModelRequest request,
        Func<Reply, ValueTask>? forward,
        CancellationToken cancellation
    )
    {
        using var span = RouterTelemetry.StartAttempt(model, request);
        var started = time.GetTimestamp();
        var result = await TryAsync(context, model, request, forward ?? (_ => default), cancellation);
        var durationMs = Math.Round(time.GetElapsedTime(started).TotalMilliseconds, 2);
        result = result with { Attempt = result.Attempt with { Provider = model.Provider.Name, DurationMs = durationMs } };
        if (result.Attempt.Outcome == Outcome.Success)
        {
            latencies.Record(model, result.Attempt.DurationMs);
        }

        recorder.RecordCall(context, result.Attempt);
        telemetry.EndAttempt(span, context, model, result.Attempt, result.Reply);
        return result;
    }

    private async Task<AttemptResult> TryAsync(
        RequestContext context,
        Model model,
        ModelRequest request,
        Func<Reply, ValueTask> forward,
        CancellationToken cancellation
    )
    {
        AttemptResult Refused(Refusal refusal) =>
            new(model, new(model.Id, refusal.Outcome) { Error = refusal.Reason, RetryAt = refusal.Until }, null);

        // A caller's own key has its own quota and its own faults, so the shared state of the model does not apply.
        var callerKey = context.KeyFor(model.Provider);
        if (callerKey is null && model.Provider.LacksKey)
        {
            return Refused(new(Outcome.Credentials, ProviderClient.MissingKey(model.Provider).Message, null));
        }

        var permit = callerKey is null ? await circuits.EnterAsync(model) : CircuitPermit.Unwatched;
        if (permit.Refusal is not null)
        {
            return Refused(permit.Refusal);
        }

        var reservation = await limiter.ReserveAsync(context.Caller, model, request, sharesModelLimits: callerKey is null, cancellation);
        if (reservation.Refusal is not null)
        {
            await circuits.LeaveAsync(model, permit, reservation.Refusal.Outcome, null, context.Config.Settings);
            return Refused(reservation.Refusal);
        }

        ProviderResult? call = null;
        try
        {
            call = await providers.CallAsync(model, reservation.Request, callerKey ?? model.Provider.Key, forward, cancellation);
        }
        finally
        {
            reservation.Settle(call?.Usage, call?.Allowance);
        }

        var outcome = call.Failure?.Outcome ?? Outcome.Success;
        var askedUntil = time.GetUtcNow() + call.Failure?.Wait;
        var openUntil = await circuits.LeaveAsync(model, permit, outcome, call.Failure?.Wait, context.Config.Settings);

        // An answer in the wrong format is no fault of the provider's, so the circuit is told of a success before the format is checked.
        if (request is ChatRequest { Format: { } format } chat && call.Reply is not null)
        {
            var judged = format.Judge(call.Reply, mayRepair: !chat.Stream || context.RecoveryFor(chat) == StreamRecovery.Buffer);
            call = call with { Reply = judged.Failure is null ? judged : null, Failure = judged.Failure };
            outcome = call.Failure?.Outcome ?? outcome;
        }

        var attempt = new Attempt(model.Id, outcome)
        {
            Status = call.Failure?.Status,
            Error = call.Failure?.Message,
            Param = call.Failure?.Param,
            RawAnswer = call.Failure?.RawAnswer,
            Adjustments = call.Adjustments.Count == 0 ? null : call.Adjustments,
            RetryAt = outcome == Outcome.Success ? null : Later(openUntil, askedUntil),
            InputTokens = call.Usage?.Input,
            OutputTokens = call.Usage?.Output,
            CostUsd = call.Usage is null ? null : model.Pricing?.Cost(call.Usage),
        };
        return new(model, attempt, call);
    }

    private static DateTimeOffset? Later(DateTimeOffset? a, DateTimeOffset? b) => b is null || a > b ? a : b;
}
