using FunctionsRouter.Core.Limits;

namespace FunctionsRouter.Core.Runs;

/// <summary>The activity of one attempt: made once, on time, and within the key's limits. The orchestration decides what follows.</summary>
internal sealed class StepRunner(RunWorkspace workspace, Limiter limiter, StepAttempts attempts, TimeProvider time, Random random)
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
        await workspace.CleanUpIfDeletedAsync(input.Run);
        return report;
    }

    // A durable timer can fire a second early, and clocks differ. An early attempt would be refused, and use up a round.
    private Task AwaitDueAsync(AttemptInput input) =>
        input.DueAt - time.GetUtcNow() is { Ticks: > 0 } early
            ? Task.Delay(early < MostEarly ? early + TimeSpan.FromMilliseconds(5) : MostEarly, time)
            : Task.CompletedTask;

    private async Task<AttemptReport> MakeAttemptAsync(AttemptInput input, RunStore stepStore)
    {
        if (!(await workspace.OpenAsync(input.Run, input.Step.Name, input)).TryGet(out var step, out var error))
        {
            return new() { Error = error };
        }

        var work = new StepWork(input, stepStore, step.Context, step.Request, time);
        var counts = input is { Step.IsNewRequest: true, Plan: null, IsLastResort: false, Draft: null };
        using var admission = await limiter.AdmitAsync(step.Context.Scope, CancellationToken.None, counts);
        var report =
            admission.Refusal is { } refusal && input is { IsLastResort: false, Draft: null or DraftTask.Check }
                ? new() { NotBefore = work.NextLook(refusal) }
                : await attempts.MakeAsync(work);
        return report with { Options = step.Request.Options, Chance = random.NextDouble() };
    }
}
