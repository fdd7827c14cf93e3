using FunctionsRouter.Core.Accounting;
using FunctionsRouter.Core.Caching;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Failover;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Planning;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Steps;
using FunctionsRouter.Core.Timing;

namespace FunctionsRouter.Core.Runs;

/// <summary>Makes one attempt of a run, through the same planning, limits and caller as a request. The orchestration decides what follows.</summary>
internal sealed class StepRunner(
    RunWorkspace workspace,
    Limiter limiter,
    ResponseCache cache,
    RoutePlanner planner,
    ModelCaller caller,
    UsageRecorder recorder,
    TimeProvider time,
    Random random
)
{
    private static readonly TimeSpan MostEarly = TimeSpan.FromSeconds(5);

    public async Task<AttemptReport> AttemptAsync(AttemptInput input)
    {
        // Activities run at least once. One that had finished is not paid for again.
        var stepStore = workspace.StoreOf(input.Run);
        var name = $"attempt/{input.Step.Name}/{input.Number}";
        if (await stepStore.ReadAsync<AttemptReport>(name) is { } finished)
        {
            return finished;
        }

        await AwaitDueAsync(input);
        var report = await MakeAttemptAsync(input, stepStore);
        await stepStore.WriteAsync(name, report);
        return report;
    }

    // A durable timer can fire a second early, and clocks differ. An early attempt would be refused, and use up a round.
    private Task AwaitDueAsync(AttemptInput input) =>
        input.DueAt - time.GetUtcNow() is { Ticks: > 0 } early
            ? Task.Delay(early < MostEarly ? early + TimeSpan.FromMilliseconds(5) : MostEarly, time)
            : Task.CompletedTask;

    private async Task<AttemptReport> MakeAttemptAsync(AttemptInput input, RunStore stepStore)
    {
        if (!(await workspace.OpenAsync(input.Run, input.Step.Name, input.StartedAt)).TryGet(out var step, out var error))
        {
            return new() { Error = error };
        }

        var report = await AdmitAsync(new(input, stepStore, step.Context, step.Request));
        return report with { Options = step.Request.Options, Chance = random.NextDouble() };
    }

    private async Task<AttemptReport> AdmitAsync(Work work)
    {
        var (input, context) = (work.Input, work.Context);
        var isFirstAttempt = input.Plan is null;
        var counts = input.Step.IsNewRequest && isFirstAttempt;
        using var admission = await limiter.AdmitAsync(context.Caller, work.Request, CancellationToken.None, counts);
        if (admission.Refusal is { } refusal)
        {
            return new() { NotBefore = refusal.Until };
        }

        context.Record([.. input.Attempts]);
        var slot = cache.SlotFor(context, work.Request);
        if (isFirstAttempt && slot is { Mode: not CacheMode.NetworkFirst } && await slot.FindAsync() is { IsFresh: true } cached)
        {
            return await FinishAsync(work, slot.Serve(cached.Answer, "hit"));
        }

        var planned = slot is { Mode: CacheMode.CacheOnly } ? CacheSlot.Miss : input.Plan ?? await PlanAsync(work);
        var report = planned.TryGet(out var plan, out var error) ? await CallAsync(work, plan, slot) : new() { Error = error };
        return report with { Plan = isFirstAttempt ? plan : null, Attempts = [.. context.Attempts.Skip(input.Attempts.Count)] };
    }

    // A run can wait for a model that is unavailable now, so those stay in its plan.
    private async Task<Result<PlanSummary>> PlanAsync(Work work)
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
            return plan.WhyEmpty(work.Request.Size.Estimate, time.GetUtcNow());
        }

        var models = string.Join(", ", entries.Select(entry => entry.Model.Id));
        var detail = $"Classified as {found.QueryType} ({found.Confidence:0.00}). {found.Reasoning} Plan: {models}.";
        await NoteAsync(work, "plan", "classified", null, detail);
        return PlanSummary.Of(found, entries, entries[0].Model == plan.Displaced?.Model ? null : plan.Displaced);
    }

    private async Task<AttemptReport> CallAsync(Work work, PlanSummary plan, CacheSlot? slot)
    {
        var (input, context) = (work.Input, work.Context);
        var call = input.Call ?? new(plan.Entries[0].Model, TimeSpan.Zero, 0);
        context.Classification ??= plan.Classification;
        await NoteAsync(work, $"{input.Number}", "calling", call.Model, "Waiting for its answer.");

        using var deadline = new Watchdog(time, CancellationToken.None);
        var timeLeft = input.DeadlineFor(work.Request.Options) - time.GetUtcNow();
        deadline.Expect("answer", timeLeft > TimeSpan.Zero ? timeLeft : TimeSpan.Zero);
        var result =
            context.Config.FindModel(call.Model) is { Config.Enabled: true } model && context.Caller.MayUse(model)
                ? await caller.CallAsync(context, model, AnswerFormat.Reask(work.Request, call.Model, input.Attempts), null, deadline.Token)
                : null;
        var attempt = result?.Attempt switch
        {
            null => new Attempt(call.Model, Outcome.UnknownModel) { Error = "It has been removed or disabled since the plan was made." },
            { Outcome: Outcome.Cancelled } cut => cut with { Outcome = Outcome.Deadline, Error = "The run's time ran out." },
            var made => made,
        };
        context.Record(attempt with { Purpose = input.Step.Purpose, Round = call.Round, WaitMs = Math.Round(call.Wait.TotalMilliseconds) });
        if (result?.Reply is null)
        {
            await NoteAsync(work, $"{input.Number}", attempt.MadeCall() ? "attempt_failed" : "skipped", call.Model, attempt.Describe());
            return new();
        }

        var answer = plan.AnswerFrom(result, work.Request, context.Attempts);
        if (slot is not null)
        {
            slot.CountMiss();
            await slot.StoreAsync(answer);
        }

        return await FinishAsync(work, answer);
    }

    private async Task<AttemptReport> FinishAsync(Work work, Answer answer)
    {
        var (step, context) = (work.Input.Step, work.Context);
        var how = answer.IsCached ? "from the cache" : TimeAndCost(context.Attempts[^1]);
        await Task.WhenAll(
            work.Store.PutResultAsync(step.ResultAt, RouterJson.Parse(RoutingResult.Of(context, work.Request, answer, time.GetUtcNow()))),
            NoteAsync(work, $"{work.Input.Number}", "answered", answer.Routed.Model, $"Answered {how}.")
        );
        if (step.Purpose is null)
        {
            recorder.Record(context, work.Request, answer);
        }

        return new() { IsAnswered = true, ToolCalls = answer.Reply.First.ToolCalls.Count };
    }

    private static string TimeAndCost(Attempt attempt)
    {
        var cost = attempt.CostUsd is { } usd ? $"${usd:0.########}" : "an unknown cost";
        return $"in {attempt.DurationMs:0} ms, for {cost}";
    }

    private Task NoteAsync(Work work, string name, string what, string? model, string detail) =>
        work.Input.Step.IsQuiet
            ? Task.CompletedTask
            : work.Store.NoteAsync($"{work.Input.Step.Name}/{name}", new(time.GetUtcNow(), what, model, detail));

    private sealed record Work(AttemptInput Input, RunStore Store, RequestContext Context, ChatRequest Request);
}
