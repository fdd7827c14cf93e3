using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Privacy;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.Telemetry;

namespace FunctionsRouter.Core.Gate;

/// <summary>
/// The only way to a provider, for answers, classifier calls, reductions, renewals and runs alike:
/// shape the request, admit it under the caller's scope, call, settle, and lay the blame.
/// </summary>
internal sealed class ProviderGate(
    RequestShaper shaper,
    CallAdmission admission,
    ProviderClient providers,
    Blame blame,
    AttemptRecorder recorder,
    TimeProvider time
)
{
    /// <param name="forward">Receives the pieces of a streamed answer.</param>
    public async Task<AttemptResult> CallAsync(
        RequestContext context,
        Model model,
        ModelRequest request,
        Func<Reply, ValueTask>? forward,
        CancellationToken cancellation,
        bool hasFallback = false
    )
    {
        using var span = RouterTelemetry.StartAttempt(model, request);
        var started = time.GetTimestamp();
        var shaped = shaper.Shape(context, model, request);
        var permit = shaped.Privacy?.Forbids(model) is { } forbidden
            ? new() { Refusal = forbidden }
            : await admission.AdmitAsync(context, model, shaped.Request, cancellation);
        var result = permit.Refusal is { } refusal
            ? AttemptResult.Refused(model, refusal)
            : await SendAsync(context, model, shaped, permit, RouterTelemetry.Timed(span, forward, time) ?? (_ => default), cancellation);
        span.AddCaller(context);
        span.AddContent(context, request, result.Reply);
        return recorder.Record(span, context, hasFallback ? result.NeedingAnAnswer() : result, time.GetElapsedTime(started));
    }

    private async Task<AttemptResult> SendAsync(
        RequestContext context,
        Model model,
        ShapedRequest shaped,
        CallPermit permit,
        Func<Reply, ValueTask> forward,
        CancellationToken cancellation
    )
    {
        var request = permit.Request;
        var started = time.GetTimestamp();
        var restorer = shaped.Privacy?.RestorerFor(forward);
        ProviderResult? call = null;
        Charge charge = default;
        try
        {
            call = await providers.CallAsync(
                model,
                request,
                context.KeyFor(model.Provider) ?? model.Provider.Key,
                restorer is null ? forward : restorer.ForwardAsync,
                cancellation
            );
            charge = Charge.For(call, request, model, time.GetElapsedTime(started), limitWasAdded: permit.Claim.AddedLimit is not null);
        }
        finally
        {
            await permit.SettleAsync(charge, call?.Allowance);
        }

        var (failure, retryAt) = await blame.JudgeAsync(this, context, model, request, permit.Circuit, call.Failure, cancellation);
        call = restorer is null ? call : await restorer.EndAsync(call);
        call = WithFormatChecked(call with { Failure = failure }, request, context);
        var refusedLimit = AddedLimit.RefusedBy(call.Failure, permit.Claim, model) ?? AddedLimit.RefusedBy(call.Failure, request, model);
        var attempt = new Attempt(model.Id, call.Failure?.Outcome ?? Outcome.Success)
        {
            Status = call.Failure?.Status,
            Error = call.Failure?.Message,
            Param = call.Failure?.Param,
            RawAnswer = call.Failure?.RawAnswer,
            Adjustments = shaped.AllAdjustments(permit.Claim.Adjustment, call.Adjustments),
            RefusedHints = refusedLimit is null ? shaper.Learn(context, model, shaped, call.Failure) : [AddedLimit.Field],
            RefusedLimit = refusedLimit,
            RetryAt = retryAt,
            InputTokens = charge.Usage?.Input,
            OutputTokens = charge.Usage?.Output,
            CostUsd = charge.CostUsd,
        };
        return new(model, shaped.Privacy?.WithoutValues(attempt) ?? attempt, call);
    }

    // An answer in the wrong format is no fault of the provider's, so this comes after the circuit has been told of a success.
    private static ProviderResult WithFormatChecked(ProviderResult call, ModelRequest request, RequestContext context)
    {
        if (request is not ChatRequest { Format: { } format } chat || call.Reply is null)
        {
            return call;
        }

        var judged = format.Judge(call.Reply, mayRepair: !chat.Stream || context.RecoveryFor(chat) == StreamRecovery.Buffer);
        return call with { Reply = judged.Failure is null ? judged : null, Failure = judged.Failure };
    }
}
