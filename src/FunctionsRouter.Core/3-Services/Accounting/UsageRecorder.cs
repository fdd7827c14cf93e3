using System.Diagnostics;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Learning;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Privacy;
using FunctionsRouter.Core.Telemetry;

namespace FunctionsRouter.Core.Accounting;

/// <summary>Notes each call and each finished request, in memory. Storage gets them in the background.</summary>
internal sealed class UsageRecorder(
    UsageStore usage,
    UserSpendStore userSpend,
    RequestLog log,
    RecentDecisions decisions,
    RecentOutlines outlines,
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
            var key = new UsageKey(attempt.Model, context.Caller.KeyId, context.Classification?.QueryType ?? None);
            usage.Add(key, attempt, CountCall);
            CountForUser(context, key, new(0, attempt.InputTokens ?? 0, attempt.OutputTokens ?? 0, attempt.CostUsd ?? 0));
        }
    }

    public void Record(RequestContext context, ModelRequest request, Result<Answer> result)
    {
        result.TryGet(out var answer, out var error);
        var routed = answer?.Routed;
        var ending = new Ending(
            answer,
            error,
            DurationMs: (time.GetUtcNow() - context.StartedAt).TotalMilliseconds,
            DearestCostUsd: answer?.Reply.Usage is { } used ? DearestCost(context.Config, request.Kind, used) : 0
        );
        var key = new UsageKey(routed?.Model ?? None, context.Caller.KeyId, context.Classification?.QueryType ?? None);
        usage.Add(key, ending, CountRequest);
        CountForUser(context, key, new(Requests: 1, 0, 0, 0));
        telemetry.EndRequest(context, routed?.Model, error, ending.FellBack);
        if (answer is not null)
        {
            Activity.Current.AddContent(context, request, answer.Reply);
        }

        if (routed is not null && request is ChatRequest chat)
        {
            var features = routed.Classification.Features ?? classifier.Read(chat.Messages).Classification.Features!;
            decisions.Add(
                new(context.Id, context.Caller.KeyId, routed.Model, features, answer!.IsCached ? answer.MadeFor : null, context.Caller.User)
            );
        }

        if (context.Outline is { } outline && answer is { IsCached: false, Reply.Usage: { } tokens })
        {
            outlines.Add(outline, tokens);
        }

        if (log.TryReserve(isNotable: error is not null || ending.FellBack))
        {
            log.Add(Describe(context, request, ending));
        }
    }

    private void CountForUser(RequestContext context, UsageKey key, Spent spent)
    {
        if (context.Caller.User is { } user)
        {
            userSpend.Add(new(key.Key, user.Id, key.Model), spent);
        }
    }

    private static void CountCall(Totals totals, Attempt call)
    {
        totals.Calls++;
        totals.FailedCalls += call.Outcome is Outcome.Success or Outcome.Cancelled ? 0 : 1;
        totals.InputTokens += call.InputTokens ?? 0;
        totals.OutputTokens += call.OutputTokens ?? 0;
        totals.CostUsd += call.CostUsd ?? 0;
    }

    private static void CountRequest(Totals totals, Ending ending)
    {
        totals.Requests++;
        totals.Errors += ending.Answer is null ? 1 : 0;
        totals.Fallbacks += ending.FellBack ? 1 : 0;
        totals.CacheHits += ending.IsCached ? 1 : 0;
        totals.DearestCostUsd += ending.DearestCostUsd;
        totals.AddLatency(ending.DurationMs);
    }

    private static RequestRecord Describe(RequestContext context, ModelRequest request, Ending ending)
    {
        var storesPrompts = context.Config.Settings.Accounting.StorePrompts;
        var prompt =
            storesPrompts && request is ChatRequest { Messages: [.., var last] }
                ? Excerpt.Of(context.Redacted(last), StoredPromptLength)
                : null;
        var attempts = context
            .Attempts.TakeLast(MaxLoggedAttempts)
            .Select(attempt => context.Redacted(storesPrompts ? attempt : WithoutContent(attempt)));
        return new(
            context.Id,
            context.StartedAt,
            context.Caller.KeyId,
            ending.Error?.Status() ?? 200,
            ending.Error?.Code,
            ending.Answer?.Routed.Model,
            context.Classification?.QueryType,
            context.Redacted(ending.Answer?.Routed.Reasoning),
            ending.FellBack,
            ending.IsCached,
            Math.Round(ending.DurationMs, 2),
            context.CostUsd,
            [.. attempts],
            prompt,
            context.Redacted(context.Caller.User?.Id)
        );
    }

    // A provider that rejects a prompt may quote it.
    private static Attempt WithoutContent(Attempt attempt)
    {
        var mayQuote =
            attempt.Outcome
            is Outcome.FailedCheck
                or Outcome.InvalidOutput
                or Outcome.Uncheckable
                or Outcome.InvalidRequest
                or Outcome.ContentPolicy;
        return mayQuote ? attempt with { RawAnswer = null, Error = null } : attempt;
    }

    private static decimal DearestCost(ActiveConfig config, ModelKind kind, TokenUsage usage) => config.Dearest(kind)?.Cost(usage) ?? 0;

    private readonly record struct Ending(Answer? Answer, RouterError? Error, double DurationMs, decimal DearestCostUsd)
    {
        public bool IsCached => Answer is { IsCached: true };

        public bool FellBack => Answer is { IsCached: false, Routed.FallbackReason: not null };
    }
}
