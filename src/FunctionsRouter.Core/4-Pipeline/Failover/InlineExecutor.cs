using FunctionsRouter.Core.Gate;
using FunctionsRouter.Core.Timing;
using Polly;
using Polly.Retry;

namespace FunctionsRouter.Core.Failover;

/// <summary>Runs the failover policy inside a request. Polly repeats and waits; the policy makes every decision.</summary>
internal sealed class InlineExecutor(ProviderGate gate, TimeProvider time, Random random)
{
    private readonly ResiliencePipeline<NextCall?> _pipeline = new ResiliencePipelineBuilder<NextCall?> { TimeProvider = time }
        .AddRetry(
            new RetryStrategyOptions<NextCall?>
            {
                MaxRetryAttempts = int.MaxValue,
                ShouldHandle = args => new(args.Outcome.Result is not null),
                DelayGenerator = args => new(args.Outcome.Result!.Wait),
            }
        )
        .Build();

    public async Task<Result<AttemptResult>> ExecuteAsync(Execution job, CancellationToken cancellation)
    {
        using var deadline = new Watchdog(time, cancellation);
        deadline.Expect("answer", job.Rules.Deadline - time.GetUtcNow());
        var walk = new PlanExecution(job, gate, time, random, callerLeft: cancellation);
        try
        {
            // Most requests end with their first attempt, and are spared the pipeline.
            if (await walk.StepAsync(deadline.Token) is { } next)
            {
                await Task.Delay(next.Wait, time, deadline.Token);
                await _pipeline.ExecuteAsync(static (walk, token) => walk.StepAsync(token), walk, deadline.Token);
            }
        }
        catch (OperationCanceledException) when (deadline.Token.IsCancellationRequested)
        {
            walk.Interrupted();
        }

        return await walk.FinishAsync();
    }
}
