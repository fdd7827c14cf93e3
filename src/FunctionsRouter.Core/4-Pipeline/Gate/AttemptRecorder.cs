using System.Diagnostics;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Accounting;
using FunctionsRouter.Core.Circuits;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Telemetry;

namespace FunctionsRouter.Core.Gate;

/// <summary>Notes a finished attempt in the latencies, the totals and the telemetry.</summary>
internal sealed class AttemptRecorder(LatencyTracker latencies, UsageRecorder usage, RouterTelemetry telemetry)
{
    public AttemptResult Record(Activity? span, RequestContext context, AttemptResult result, TimeSpan duration)
    {
        var model = result.Model;
        var attempt = result.Attempt with
        {
            Provider = model.Provider.Name,
            Pool = model.Pool,
            DurationMs = Math.Round(duration.TotalMilliseconds, 2),
        };
        if (attempt.Outcome == Outcome.Success && context.Caller != Caller.Router)
        {
            latencies.Record(context.Caller, model, attempt.DurationMs);
        }

        // Shadow calls have their own report, and would distort totals and savings.
        if (result.Call is not null && context.Scope.OnBehalfOf is null)
        {
            usage.RecordCall(context, attempt);
        }

        telemetry.EndAttempt(span, context, model, attempt, result.Reply, result.Call?.Usage);
        return result with { Attempt = attempt };
    }
}
