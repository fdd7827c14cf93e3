using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Failover;
using FunctionsRouter.Core.Learning;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Telemetry;

namespace FunctionsRouter.Core.Accounting;

/// <summary>Notes each call and each finished request, in memory. Storage gets them in the background.</summary>
internal sealed class Bookkeeper(
    UsageBook usage,
    RequestLog log,
    RecentDecisions decisions,
    LocalClassifier classifier,
    RouterTelemetry telemetry,
    TimeProvider time
)
{
    private const string None = "none";
    private const int StoredPromptLength = 2000;
    private const int MaxLoggedAttempts = 30;

    public void RecordCall(RequestContext context, Attempt attempt)
    {
        if (attempt.MadeCall())
        {
            usage.Add(
                new(attempt.Model, context.Caller.KeyId, context.Classification?.QueryType ?? None),
                attempt,
                static (totals, call) =>
                {
                    totals.Calls++;
                    totals.FailedCalls += call.Outcome is Outcome.Success or Outcome.Cancelled ? 0 : 1;
                    totals.InputTokens += call.InputTokens ?? 0;
                    totals.OutputTokens += call.OutputTokens ?? 0;
                    totals.CostUsd += call.CostUsd ?? 0;
                }
            );
        }
    }

    public void Record(RequestContext context, ModelRequest request, Result<Answer> result)
    {
        result.TryGet(out var answer, out var error);
        var (routed, duration) = (answer?.Routed, (time.GetUtcNow() - context.StartedAt).TotalMilliseconds);
        var (type, fellBack) = (context.Classification?.QueryType, answer is { IsCached: false, Routed.FallbackReason: not null });
        var dearest = answer?.Reply.Usage is { } used ? DearestCost(context.Config, request.Kind, used) : 0;
        usage.Add(
            new(routed?.Model ?? None, context.Caller.KeyId, type ?? None),
            (answer, fellBack, dearest, duration),
            static (totals, seen) =>
            {
                totals.Requests++;
                totals.Errors += seen.answer is null ? 1 : 0;
                totals.Fallbacks += seen.fellBack ? 1 : 0;
                totals.CacheHits += seen.answer is { IsCached: true } ? 1 : 0;
                totals.DearestCostUsd += seen.dearest;
                totals.AddLatency(seen.duration);
            }
        );
        telemetry.EndRequest(context, routed?.Model, error, fellBack);
        if (routed is not null && request is ChatRequest chat)
        {
            decisions.Add(
                new(
                    context.Id,
                    context.Caller.KeyId,
                    routed.Model,
                    routed.Classification.Sketch ?? classifier.Read(chat.Messages).Classification.Sketch!
                )
            );
        }

        if (log.TryReserve(isNotable: error is not null || fellBack))
        {
            var storesPrompts = context.Config.Settings.Accounting.StorePrompts;
            var prompt = storesPrompts && request is ChatRequest { Messages: [.., var last] } ? Excerpt.Of(last, StoredPromptLength) : null;
            log.Add(
                new(
                    context.Id,
                    context.StartedAt,
                    context.Caller.KeyId,
                    error?.Status() ?? 200,
                    error?.Code,
                    routed?.Model,
                    type,
                    routed?.Reasoning,
                    fellBack,
                    answer is { IsCached: true },
                    Math.Round(duration, 2),
                    context.CostUsd,
                    [.. context.Attempts.TakeLast(MaxLoggedAttempts).Select(attempt => storesPrompts ? attempt : WithoutContent(attempt))],
                    prompt
                )
            );
        }
    }

    // A provider that rejects a prompt may quote it.
    private static Attempt WithoutContent(Attempt attempt) =>
        attempt.Outcome is Outcome.InvalidOutput or Outcome.InvalidRequest or Outcome.ContentPolicy
            ? attempt with
            {
                RawAnswer = null,
                Error = null,
            }
            : attempt;

    private static decimal DearestCost(ActiveConfig config, ModelKind kind, TokenUsage usage) => config.Dearest(kind)?.Cost(usage) ?? 0;
}
