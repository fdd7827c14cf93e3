using FunctionsRouter.Core.Accounting;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Circuits;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Telemetry;

namespace FunctionsRouter.Core.Failover;

internal sealed record AttemptResult(Model Model, Attempt Attempt, ProviderResult? Call)
{
    public Reply? Reply => Attempt.Outcome == Outcome.Success ? Call?.Reply : null;
}

/// <summary>One attempt, the same inline and in a run: circuit, reserve limits, provider, settle.</summary>
internal sealed class ModelCaller(
    CircuitBoard circuits,
    Limiter limiter,
    ProviderClient providers,
    LatencyTracker latencies,
    Bookkeeper books,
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

        books.RecordCall(context, result.Attempt);
        telemetry.EndAttempt(span, context, result);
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

        var pass = callerKey is null ? await circuits.EnterAsync(model) : CircuitPass.Unwatched;
        if (pass.Refusal is not null)
        {
            return Refused(pass.Refusal);
        }

        var reservation = await limiter.ReserveAsync(context.Caller, model, request, sharesModelLimits: callerKey is null, cancellation);
        if (reservation.Refusal is not null)
        {
            await circuits.LeaveAsync(model, pass, reservation.Refusal.Outcome, null, context.Config.Settings);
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
        var openUntil = await circuits.LeaveAsync(model, pass, outcome, call.Failure?.Wait, context.Config.Settings);

        // An answer in the wrong format is no fault of the provider's, so it is judged after the circuit has heard of it.
        if (request is ChatRequest { Format: { } format } chat && call.Reply is not null)
        {
            call = format.Judge(call, mayRepair: !chat.Stream || context.RecoveryFor(chat) == StreamRecovery.Buffer);
            outcome = call.Failure?.Outcome ?? outcome;
        }

        var attempt = new Attempt(model.Id, outcome)
        {
            Status = call.Failure?.Status,
            Error = call.Failure?.Message,
            Param = call.Failure?.Param,
            RawAnswer = call.Failure?.RawAnswer,
            RetryAt = outcome == Outcome.Success ? null : Later(openUntil, askedUntil),
            InputTokens = call.Usage?.Input,
            OutputTokens = call.Usage?.Output,
            CostUsd = call.Usage is null ? null : model.Pricing?.Cost(call.Usage),
        };
        return new(model, attempt, call);
    }

    private static DateTimeOffset? Later(DateTimeOffset? a, DateTimeOffset? b) => b is null || a > b ? a : b;
}
