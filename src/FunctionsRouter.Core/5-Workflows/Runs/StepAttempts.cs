using FunctionsRouter.Core.Caching;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Failover;
using FunctionsRouter.Core.Gate;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Planning;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Steps;
using FunctionsRouter.Core.Timing;

namespace FunctionsRouter.Core.Runs;

/// <summary>Makes one admitted attempt of a run, through the same cache, planning and gate as a request.</summary>
internal sealed class StepAttempts(
    RunWorkspace workspace,
    ResponseCache cache,
    RoutePlanner planner,
    QueryRewriter rewriter,
    ProviderGate gate,
    StepResults results
)
{
    public async Task<AttemptReport> MakeAsync(StepWork work)
    {
        var (input, context) = (work.Input, work.Context);
        var isFirstAttempt = input.Plan is null;
        context.Record([.. input.Attempts]);
        var slot = await SlotForAsync(work);
        var vectorName = $"embedding/{input.Step.ResultAt}";
        var isFirstOfStep = isFirstAttempt && input is { IsLastResort: false, Draft: null } && input.Step.Name == input.Step.ResultAt;
        if (slot?.Similar is { } resumed && !(isFirstOfStep && input.Number == 0))
        {
            // A step is planned again after its parts have failed, and has its vector by then. After a wait for the key's limits it has none.
            var earlier = await work.Store.ReadAsync<Embedding>(vectorName);
            if (earlier is not null || !isFirstOfStep)
            {
                resumed.Resume(earlier);
            }
        }

        if (input.Draft is not null)
        {
            return await results.FromDraftAsync(await PrepareAsync(work), slot) with
            {
                Attempts = [.. context.Attempts.Skip(input.Attempts.Count)],
            };
        }

        var looks = input.IsLastResort || isFirstAttempt && slot is { Mode: not CacheMode.NetworkFirst };
        if (looks && slot is not null && await slot.FindAsync(takesStale: input.IsLastResort, CancellationToken.None) is { } cached)
        {
            return await results.FinishAsync(work, slot.Serve(cached), slot: null) with
            {
                Attempts = [.. context.Attempts.Skip(input.Attempts.Count)],
            };
        }

        if (slot is { Similar: { } similar, Mode: not CacheMode.CacheOnly } && isFirstOfStep)
        {
            await similar.EmbedAsync(context, CancellationToken.None);
            await (similar.Embedding is null ? Task.CompletedTask : work.Store.WriteAsync(vectorName, similar.Embedding));
        }

        var report =
            input.IsLastResort || slot is { Mode: CacheMode.CacheOnly }
                ? new() { Error = CacheSlot.Miss }
                : await AnswerAsync(await PrepareAsync(work), slot);
        return report with
        {
            Attempts = [.. context.Attempts.Skip(input.Attempts.Count)],
            HasLastResort = slot is { Mode: CacheMode.NetworkFirst },
        };
    }

    /// <summary>Rewrites the question once, and notes how the schema is split.</summary>
    private async Task<StepWork> PrepareAsync(StepWork work)
    {
        var request = await work.Store.AsRewrittenAsync(work.Input.Step.Name, work.Request);
        if (request.Options.RewriteQuery is not null)
        {
            var rewrite = await rewriter.RewriteAsync(work.Context, request, CancellationToken.None);
            await work.Store.PutRewriteAsync(work.Input.Step.Name, rewrite);
            await work.NoteAsync("rewritten", null, rewrite.Rewritten ?? $"The question stays as it is. {rewrite.Reason}", name: "rewrite");
            request = request.With(rewrite);
        }

        var split = SplitRequest.Of(request);
        return work with { Request = split.Whole, Parts = split.Parts };
    }

    private async Task<AttemptReport> AnswerAsync(StepWork work, CacheSlot? slot)
    {
        // A given plan is that of a stronger model after a failed check, which gets the schema whole.
        var given = work.Input.Plan;
        if (given is null && work.Parts.Count > 0 && planner.LargestRoom(work.Context, work.Request) is null)
        {
            await Task.WhenAll(
                work.Parts.Select((part, index) => work.Store.PutRequestAsync(SplitRequest.StepOf(work.Input.Step.Name, index), part))
            );
            await work.NoteAsync("splitting", null, $"The schema is asked for in {work.Parts.Count} parts.");
            return new() { Parts = work.Parts.Count };
        }

        return (given ?? await PlanAsync(work)).TryGet(out var plan, out var error)
            ? await CallAsync(work, plan, slot) with
            {
                Plan = given is null ? plan : null,
            }
            : new() { Error = error };
    }

    // The answer to a reduced prompt is cached under the prompt as it was asked.
    private async Task<CacheSlot?> SlotForAsync(StepWork work)
    {
        var (step, slot) = (work.Input.Step, cache.SlotFor(work.Context, work.Request, isExact: work.Input.Step.Purpose is not null));
        return
            slot is not null
            && step.Name != step.ResultAt
            && (await workspace.RequestAsync(work.Input.Run, work.Context, step.ResultAt)).TryGet(out var asked, out _)
            ? cache.SlotFor(work.Context, asked)
            : slot;
    }

    // A run can wait for a model that is unavailable now, so those stay in its plan.
    private async Task<Result<PlanSummary>> PlanAsync(StepWork work)
    {
        var decided = await planner.DecideAsync(work.Context, work.Request, explores: true, CancellationToken.None);
        if (!decided.TryGet(out var decision, out var error))
        {
            return error;
        }

        var (found, plan) = decision;
        const string Unavailable = "It was unavailable when the plan was made.";
        var later = plan.Unavailable.Select(left => new PlanEntry(left.Model, 0, $"{Unavailable} {left.Reason}"));
        List<PlanEntry> entries = [.. plan.Entries, .. later];
        if (entries.Count == 0)
        {
            return plan.WhyEmpty(work.Request.Size.Estimate, work.Time.GetUtcNow());
        }

        var models = string.Join(", ", entries.Select(entry => entry.Model.Id));
        var detail = $"Classified as {found.QueryType} ({found.Confidence:0.00}). {found.Reasoning} Plan: {models}.";
        await work.NoteAsync("classified", null, detail, name: "plan");
        return PlanSummary.Of(found, entries, entries[0].Model == plan.Displaced?.Model ? null : plan.Displaced);
    }

    private async Task<AttemptReport> CallAsync(StepWork work, PlanSummary plan, CacheSlot? slot)
    {
        var (input, context) = (work.Input, work.Context);
        var call = input.Call ?? new(plan.Entries[0].Model, TimeSpan.Zero, 0);
        context.Classification ??= plan.Classification;
        await work.NoteAsync("calling", call.Model, "Waiting for its answer.");

        using var deadline = new Watchdog(work.Time, CancellationToken.None);
        deadline.Expect("answer", context.Deadline - work.Time.GetUtcNow());
        var result = context.Config.FindModel(call.Model) is { Config.Enabled: true } model
            ? await gate.CallAsync(
                context,
                model,
                AnswerFormat.Reask(work.Request, call.Model, input.Attempts),
                null,
                deadline.Token,
                hasFallback: call.Model != plan.Entries[^1].Model
            )
            : null;
        if (result?.Refusal is { Outcome: Outcome.Cancelled } && !deadline.Token.IsCancellationRequested)
        {
            await work.NoteAsync("skipped", call.Model, RunState.Cancelled.Message);
            return new() { Error = RunState.Cancelled };
        }

        if (result?.Refusal is { AwaitsOtherCalls: true } refusal && work.NextLook(refusal) is { } then && then < context.Deadline)
        {
            await work.NoteAsync("skipped", call.Model, refusal.Reason);
            return new() { NotBefore = then };
        }

        var attempt = AttemptOf(result, call, work);
        context.Record(attempt with { Purpose = input.Step.Purpose, Round = call.Round, WaitMs = Math.Round(call.Wait.TotalMilliseconds) });
        if (result?.Reply is null)
        {
            await work.NoteAsync(attempt.MadeCall() ? "attempt_failed" : "skipped", call.Model, attempt.Describe());
            return new();
        }

        return await results.TakeAsync(work, plan.AnswerFrom(result, work.Request, context.Attempts, input.Step.Purpose), slot);
    }

    private static Attempt AttemptOf(AttemptResult? result, NextCall call, StepWork work) =>
        result?.Attempt switch
        {
            null => new(call.Model, Outcome.UnknownModel) { Error = "It has been removed or disabled since the plan was made." },
            { Outcome: Outcome.Cancelled } cut => cut with { Outcome = Outcome.Deadline, Error = "The run's time ran out." },

            // Version 1 ends at a refusal, but went on to the next model after these statuses.
            { Outcome: Outcome.InvalidRequest, Status: 403 or 404 or 405 or 410 } refused when work.Input.Run.Version == 1 => refused with
            {
                Outcome = Outcome.UnknownModel,
            },
            var skipped when skipped.MetALimit() && work.Input.Run.Version > 1 => skipped with { RetryAt = work.NextLook(result.Refusal!) },
            var made => made,
        };
}
