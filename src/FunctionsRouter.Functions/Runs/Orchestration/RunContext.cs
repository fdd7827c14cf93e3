using FunctionsRouter.Core.Runs;
using Microsoft.DurableTask;

namespace FunctionsRouter.Functions.Runs.Orchestration;

/// <summary>One replay of a run: calls its activities, and keeps its custom status.</summary>
internal sealed class RunContext(TaskOrchestrationContext context, RunJob job)
{
    public static readonly RouterError ActivityFailed = new(
        ErrorCode.StorageUnavailable,
        "A step kept failing inside the router, most likely because storage was down. Submit it again."
    );

    // Custom status holds about 8,000 characters.
    private const int MaxLines = 15;
    private const int LineLength = 240;

    // For faults of the router's own. Those of providers are results, and the failover policy deals with them.
    private static readonly TaskOptions Retried = TaskOptions.FromRetryPolicy(
        new(
            maxNumberOfAttempts: 12,
            firstRetryInterval: TimeSpan.FromSeconds(1),
            backoffCoefficient: 2,
            maxRetryInterval: TimeSpan.FromMinutes(2)
        )
    );

    private RunStatusSnapshot _snapshot = new(null, job.Progress, []);

    public TaskOrchestrationContext Context => context;

    public RunJob Job => job;

    public DateTimeOffset Now => new(context.CurrentUtcDateTime.Ticks, TimeSpan.Zero);

    public BatchProgress? Progress => _snapshot.Progress;

    public bool HasNextPage { get; private set; }

    public void ContinueWithNextPage()
    {
        HasNextPage = true;
        context.ContinueAsNew(job with { Progress = Progress });
    }

    public Task<T> CallAsync<T>(string activity, object input) => context.CallActivityAsync<T>(activity, input, Retried);

    public Task CallAsync(string activity, object input) => context.CallActivityAsync(activity, input, Retried);

    public void Report(string line, DateTimeOffset? waitingUntil = null)
    {
        var stamped = $"{Now:HH:mm:ss} {Spelling.Shorten(line, LineLength)}";
        Publish(_snapshot with { WaitingUntil = waitingUntil, Events = [.. _snapshot.Events.TakeLast(MaxLines - 1), stamped] });
    }

    public void Count(bool completed, decimal cost)
    {
        var before = Progress!;
        var after = completed ? before with { Completed = before.Completed + 1 } : before with { Failed = before.Failed + 1 };
        Publish(_snapshot with { Progress = after with { CostUsd = before.CostUsd + cost } });
    }

    private void Publish(RunStatusSnapshot snapshot)
    {
        _snapshot = snapshot;
        context.SetCustomStatus(snapshot);
    }
}
