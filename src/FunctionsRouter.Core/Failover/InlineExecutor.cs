using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Routing;
using Polly;
using Polly.Retry;

namespace FunctionsRouter.Core.Failover;

/// <summary>Runs the failover policy inside a request. Polly owns the loop and the waits; the policy makes every decision.</summary>
internal sealed class InlineExecutor(ModelCaller caller, TimeProvider time, Random random)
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
        using var deadline = new Providers.Watchdog(time, cancellation);
        deadline.Expect("answer", TimeSpan.FromTicks(Math.Max(0, (job.Rules.Deadline - time.GetUtcNow()).Ticks)));
        var walk = new PlanWalk(job, caller, time, random, callerLeft: cancellation);
        try
        {
            await _pipeline.ExecuteAsync(static (walk, token) => walk.StepAsync(token), walk, deadline.Token);
        }
        catch (OperationCanceledException) when (deadline.Token.IsCancellationRequested)
        {
            walk.Interrupted();
        }

        return await walk.FinishAsync();
    }
}

/// <summary>A request, and the models to try for it in order.</summary>
internal sealed record Execution(RequestContext Context, IReadOnlyList<Model> Plan, ModelRequest Request, FailoverRules Rules)
{
    public IAnswerStream? Stream { get; init; }

    public string? Purpose { get; init; }

    public int? HedgeAfterMs => Request.Options.HedgeAfterMs ?? Context.Config.Settings.Failover.HedgeAfterMs;
}
