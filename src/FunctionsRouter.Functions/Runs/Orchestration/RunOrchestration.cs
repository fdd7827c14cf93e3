using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.Steps;
using FunctionsRouter.Functions.Webhooks;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask;

namespace FunctionsRouter.Functions.Runs.Orchestration;

/// <summary>
/// Everything in this folder is replayed, as are <c>FailoverPolicy</c>, <c>Overflow</c>, <c>Exploration</c>, <c>TurnLoop</c> and <c>BoundedParallel</c>.
/// To change which activities or timers follow each other, add a version and keep the old code for runs in flight.
/// </summary>
internal static class RunOrchestration
{
    /// <summary>
    /// Version 2 goes on to the next model after a refusal, waits out limits until the deadline, times a reduction as a whole,
    /// falls back on a cached answer, and ends a batch whose key is revoked. <see cref="RunIdentity.Version"/> tells them apart.
    /// </summary>
    public const int CurrentVersion = 2;

    [Function(nameof(Orchestrate))]
    public static Task<RunOutput> Orchestrate([OrchestrationTrigger] TaskOrchestrationContext context) =>
        context.Version switch
        {
            // Under the Functions host, GetInput<RunJob> would read with other JSON options than those it was written with.
            "1" or "2" => RunAsync(new(context, context.GetInput<JsonElement>().Deserialize<RunJob>(RouterJson.Options)!)),
            var other => throw new NotSupportedException($"This release cannot continue runs of version '{other}'."),
        };

    private static async Task<RunOutput> RunAsync(RunContext run)
    {
        RunOutput? output = null;
        try
        {
            return output = await WorkAsync(run);
        }
        finally
        {
            if (run.Job.AnnouncesEnd && !run.HasNextPage)
            {
                await AnnounceEndAsync(run, output is { Error: null } ? RunStatus.Completed : RunStatus.Failed);
            }
        }
    }

    private static async Task AnnounceEndAsync(RunContext run, RunStatus status)
    {
        try
        {
            await run.CallAsync(nameof(WebhookActivities.AnnounceRunEnd), new RunEnd(run.Job.Run, status));
        }
        catch (TaskFailedException)
        {
            // The run keeps its outcome, and the admin can only be told here.
            run.Report("Its end could not be announced to webhooks.");
        }
    }

    private static async Task<RunOutput> WorkAsync(RunContext run)
    {
        try
        {
            return run.Job.Kind switch
            {
                RunKind.Batch => await RunPageAsync(run),
                RunKind.Agent => await new AgentLoop(run).RunAsync(),
                _ => await RouteAsync(run),
            };
        }
        catch (TaskFailedException)
        {
            return new(RunContext.ActivityFailed, [], run.Progress);
        }
    }

    private static async Task<RunOutput> RouteAsync(RunContext run)
    {
        var driver = new StepDriver(run, new(RunJob.Main, RunJob.Main), run.Job.Earlier);
        var error = await driver.AnswerAsync();
        return new(error, error is null ? [] : driver.Attempts);
    }

    private static async Task<RunOutput> RunPageAsync(RunContext run)
    {
        var first = run.Progress!.Completed + run.Progress.Failed;
        var total = run.Progress.Total;
        run.Report($"Working on items {first + 1} to {Math.Min(total, first + RunJob.PageSize)} of {total}.");
        var stopped = await BoundedParallel.RunAsync(
            Math.Min(RunJob.PageSize, total - first),
            run.Job.Concurrency,
            async offset =>
            {
                var item = RunJob.Item(first + offset);
                var driver = new StepDriver(run, new(item, item) { IsNewRequest = true, IsQuiet = true }, []);
                var error = await driver.AnswerAsync();
                if (error?.Code != ErrorCode.Cancelled)
                {
                    run.Count(completed: error is null, driver.Attempts.Sum(attempt => attempt.CostUsd ?? 0));
                }

                return run.Job.Run.Version > 1 && error?.Code is ErrorCode.InvalidApiKey or ErrorCode.Cancelled ? error : null;
            }
        );

        if (stopped is null && first + RunJob.PageSize < total)
        {
            run.ContinueWithNextPage();
        }

        return new(stopped, [], run.Progress);
    }
}
