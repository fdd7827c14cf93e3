using FunctionsRouter.Core.Accounting;
using FunctionsRouter.Core.Caching;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Steps;

namespace FunctionsRouter.Core.Runs;

/// <summary>Makes an answer the result of its step, at once or after its check.</summary>
internal sealed class StepResults(AnswerReview review, UsageRecorder recorder)
{
    /// <summary>Holds the name of the step whose request was answered, where that is a reduced form of this step's.</summary>
    public static string ReducedStepOf(string step) => $"reduced/{step}";

    /// <summary>An answer that is to be checked is stored first, so that neither a crash nor a wait for the judge has it paid for twice.</summary>
    public async Task<AttemptReport> TakeAsync(StepWork work, Answer answer, CacheSlot? slot)
    {
        if (work.Input.Step.Purpose is not null || work.Request.Options.Evaluator is null)
        {
            return await FinishAsync(work, answer, slot);
        }

        await Task.WhenAll(SaveDraftAsync(work, answer), work.NoteAsync("answered", answer.Routed.Model, "Answered, and to be checked."));
        return new() { IsAnswered = true, NeedsCheck = true };
    }

    public async Task<AttemptReport> FromDraftAsync(StepWork work, CacheSlot? slot)
    {
        if (work.Input.Draft is DraftTask.Adopt or DraftTask.Join)
        {
            var made = await (work.Input.Draft == DraftTask.Join ? JoinAsync(work) : work.Store.WholeAnswerOfAsync(work.Input.Step.Name));
            if (!made.TryGet(out var whole, out var failure))
            {
                return new() { Error = failure };
            }

            work.Context.Classification = whole.Routed.Classification;
            return await TakeAsync(work, whole, slot);
        }

        var stored = await work.Store.ReadAsync<JsonElement>(DraftOf(work));
        if (!stored.Exists())
        {
            return new() { Error = RunState.Cancelled };
        }

        var draft = StoredAnswer.Read(stored);
        work.Context.Classification = draft.Routed.Classification;
        if (work.Input.Draft == DraftTask.Accept)
        {
            return await FinishAsync(work, draft, slot);
        }

        var (answer, stronger, error) = await review.ReviewAsync(work.Context, work.Request, draft, CancellationToken.None);
        var now = work.Time.GetUtcNow();
        var metALimit = error?.Code is ErrorCode.RateLimitExceeded or ErrorCode.ProvidersRateLimited or ErrorCode.BudgetExceeded;
        if (
            metALimit
            && work.NextLook(new(Outcome.KeyLimited, "", now + (error!.RetryAfter ?? TimeSpan.Zero))) is { } then
            && then < work.Context.Deadline
        )
        {
            return new() { NotBefore = then };
        }

        var check = answer.Routed.Check!;
        await work.NoteAsync("evaluated", answer.Routed.Model, check.Feedback ?? "The answer passes.", name: $"{work.Input.Number}/check");
        if (stronger is null)
        {
            return await FinishAsync(work, answer, slot);
        }

        await SaveDraftAsync(work, answer);
        return new() { FailedCheck = check, Plan = stronger };
    }

    private static async Task<Result<Answer>> JoinAsync(StepWork work)
    {
        var answers = new List<Answer>();
        while (answers.Count < work.Parts.Count)
        {
            if (
                !(await work.Store.WholeAnswerOfAsync(SplitRequest.StepOf(work.Input.Step.Name, answers.Count))).TryGet(
                    out var answer,
                    out var error
                )
            )
            {
                return error;
            }

            answers.Add(answer);
        }

        return new SplitRequest(work.Request, work.Parts).Join(answers);
    }

    private static string DraftOf(StepWork work) => $"draft/{work.Input.Step.ResultAt}";

    private static Task SaveDraftAsync(StepWork work, Answer answer) =>
        work.Store.WriteAsync(DraftOf(work), StoredAnswer.Write(answer, work.Context));

    /// <param name="slot">Null for an answer that came from the cache.</param>
    public async Task<AttemptReport> FinishAsync(StepWork work, Answer answer, CacheSlot? slot)
    {
        if (slot is not null)
        {
            slot.CountMiss();
            await slot.StoreAsync(answer);
        }
        var (step, context) = (work.Input.Step, work.Context);
        if (step.Purpose is Exploration.Purpose or SplitRequest.Purpose)
        {
            await work.Store.PutAnswerAsync(step.Name, answer, context);
            return new() { IsAnswered = true, ToolCalls = answer.Reply.First.ToolCalls.Count };
        }

        var call = context.Attempts.LastOrDefault(attempt =>
            attempt.Model == answer.Routed.Model
            && attempt.Purpose == step.Purpose
            && attempt.Outcome is Outcome.Success or Outcome.FailedCheck
        );
        var how =
            answer.IsCached ? "from the cache"
            : call is null ? "in several steps"
            : TimeAndCost(call);
        await Task.WhenAll(
            work.Store.PutResultAsync(
                step.ResultAt,
                RouterJson.Parse(RoutingResult.Of(context, work.Request, answer, work.Time.GetUtcNow()))
            ),
            step.Name == step.ResultAt ? Task.CompletedTask : work.Store.WriteAsync(ReducedStepOf(step.ResultAt), step.Name),
            work.NoteAsync("answered", answer.Routed.Model, $"Answered {how}.")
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
}
