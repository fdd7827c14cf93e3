using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Failover;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.Steps;
using Microsoft.DurableTask;

namespace FunctionsRouter.Functions.Runs.Orchestration;

/// <summary>The Durable executor of the failover policy: each attempt an activity, each wait a durable timer.</summary>
internal sealed class StepDriver(RunContext run, Step step, IReadOnlyList<Attempt> earlier) : IExplorationSteps
{
    private readonly DateTimeOffset _startedAt = run.Now;
    private readonly bool _isVersion1 = run.Job.Run.Version == 1;

    // The step whose answer is the draft: the one given, or a reduced form of it.
    private Step? _answered;

    // Activities are told apart by step and number, so a further walk of one step carries on the count.
    private readonly Dictionary<string, (int Number, AttemptReport Report)> _latest = [];

    public List<Attempt> Attempts { get; private set; } = [.. earlier];

    public AttemptReport Last { get; private set; } = new();

    /// <summary>Null once the result is stored.</summary>
    public async Task<RouterError?> AnswerAsync()
    {
        RouterError? error;
        try
        {
            error = await WalkWholeOrSplitAsync(step);
            var asked = _latest[step.Name].Report;
            if (Overflow.Applies(asked.Options.OnOverflow, error))
            {
                error = await Exploration.OrReduceAsync(this, step.Name, asked.Options);
            }

            if (error is null && Last.NeedsCheck)
            {
                error = await CheckAsync();
            }

            if (!_isVersion1 && asked.HasLastResort && error?.Status() is 429 or >= 500 && await AnswerFromCacheAsync())
            {
                error = null;
            }
        }
        catch (TaskFailedException)
        {
            error = RunContext.ActivityFailed;
        }

        if (error is not null)
        {
            await run.CallAsync(nameof(RunActivities.RecordFailure), new Failure(run.Job.Run, step, error, Attempts));
        }

        return error;
    }

    public async Task<Result<Pass>> PrepareAsync(PassInput input)
    {
        var report = await run.CallAsync<PassReport>(
            nameof(ReductionActivities.PreparePass),
            new PassRequest(run.Job.Run, input, step.IsQuiet)
        );
        return report.Error is { } error ? error : report.Pass!;
    }

    public Task<RouterError?> CallAsync(string name, string? purpose) =>
        purpose is null
            ? WalkWholeOrSplitAsync(step with { Name = name, IsNewRequest = false })
            : WalkAsync(new(name, name, purpose) { IsQuiet = true });

    public Task<ExplorationOutcome> DoAsync(ExplorationTask task) =>
        run.CallAsync<ExplorationOutcome>(nameof(ReductionActivities.Explore), new ExploreRequest(run.Job.Run, task, step.IsQuiet));

    public async Task<Result<int>> TakeTurnAsync(string name) =>
        await CallAsync(name, Exploration.Purpose) is { } error ? error : _latest[name].Report.ToolCalls;

    public Task<RouterError?> AdoptAsync(string name) => WalkAsync(step with { Name = name, IsNewRequest = false }, draft: DraftTask.Adopt);

    private async Task<RouterError?> WalkWholeOrSplitAsync(Step current)
    {
        var error = await WalkAsync(current);
        return error is not null || Last.Parts is not (> 0 and var parts)
            ? error
            : await BoundedParallel.RunAsync(parts, parts, part => CallAsync(SplitRequest.StepOf(current.Name, part), SplitRequest.Purpose))
                ?? await WalkAsync(current with { IsNewRequest = false }, draft: DraftTask.Join);
    }

    private async Task<bool> AnswerFromCacheAsync()
    {
        var input = new AttemptInput(run.Job.Run, step, Number: -1, null, null, Attempts, _startedAt, run.Job.Settings.DeadlineMs)
        {
            IsLastResort = true,
        };
        Last = await run.CallAsync<AttemptReport>(nameof(RunActivities.Attempt), input);
        return Last.IsAnswered;
    }

    /// <summary>Has the draft checked, and stronger models answer, until one passes or none is left.</summary>
    private async Task<RouterError?> CheckAsync()
    {
        var current = _answered! with { IsNewRequest = false };
        while (true)
        {
            var error = await WalkAsync(current, draft: DraftTask.Check);
            if (error?.Code == ErrorCode.RateLimitExceeded)
            {
                break;
            }

            if (error is not null || Last.FailedCheck is not { } failed)
            {
                return error;
            }

            Attempts = Attempt.WithFailedCheck(Attempts, failed.Feedback);
            if (await WalkAsync(current, Last.Plan) is not null)
            {
                break;
            }
        }

        return await WalkAsync(current, draft: DraftTask.Accept);
    }

    /// <param name="given">A plan to follow, in place of making one.</param>
    private async Task<RouterError?> WalkAsync(Step current, PlanSummary? given = null, DraftTask? draft = null)
    {
        var job = run.Job;
        var own = new List<Attempt>();
        var first = _latest.TryGetValue(current.Name, out var walked) ? walked.Number + 1 : 0;
        var input = new AttemptInput(job.Run, current, first, given, null, [], _isVersion1 ? run.Now : _startedAt, job.Settings.DeadlineMs)
        {
            Draft = draft,
        };
        for (; ; input = input with { Number = input.Number + 1 })
        {
            var attempts = current.ResultAt == step.ResultAt ? Attempts : own;
            var report = await run.CallAsync<AttemptReport>(nameof(RunActivities.Attempt), input with { Attempts = attempts });
            (Last, _answered, _latest[current.Name]) = (report, current, (input.Number, report));
            if (!_isVersion1 && report.Attempts is [.., var latest] && latest.MetALimit())
            {
                // An hour of waiting would otherwise list the same limit hundreds of times.
                var repeated = own.FindAll(earlier => earlier.Model == latest.Model && earlier.MetALimit() && earlier.Round < latest.Round);
                own.RemoveAll(repeated.Contains);
                Attempts.RemoveAll(repeated.Contains);
            }

            Attempts.AddRange(report.Attempts);
            own.AddRange(report.Attempts.Where(attempt => attempt.Purpose == current.Purpose));
            ReportAttempts(current, report);
            if (report.IsAnswered || report.Error is not null || report.FailedCheck is not null || report.Parts > 0)
            {
                return report.Error;
            }

            var deadline = input.DeadlineFor(report.Options);
            if (report.NotBefore is { } until)
            {
                if (until >= deadline)
                {
                    return new(ErrorCode.RateLimitExceeded, "The key stayed over its rate limit until the run's deadline.");
                }

                input = input with { Plan = report.Plan ?? input.Plan, DueAt = until };
                await WaitAsync(input, until, null, "the key's limits or budget leave no room now");
                continue;
            }

            var plan = report.Plan ?? input.Plan!;
            if (Next(plan, own, report, deadline) is not { } next)
            {
                return FinalError.From(own, run.Now, refusalEnds: _isVersion1);
            }

            input = input with { Plan = plan, Call = next, DueAt = run.Now + next.Wait };
            await WaitAsync(input, run.Now + next.Wait, next.Model, $"{next.Model} is next, in round {next.Round + 1}");
        }
    }

    private NextCall? Next(PlanSummary plan, List<Attempt> attempts, AttemptReport report, DateTimeOffset deadline)
    {
        var job = run.Job;
        var reasks = report.Options.MaxReasks ?? job.Reasks;
        var rules = new FailoverRules(job.Retry, deadline, job.Settings.MaxRetries, job.Settings.MaxDelayMs, reasks)
        {
            RefusalEnds = _isVersion1,
            WaitsForLimits = !_isVersion1,
        };
        var candidates = plan.Entries.Select(entry => new Candidate(entry.Model, entry.ContextWindow, entry.Pool));
        return FailoverPolicy.Next([.. candidates], attempts, rules, run.Now, report.Chance);
    }

    private async Task WaitAsync(AttemptInput input, DateTimeOffset until, string? model, string why)
    {
        if (until <= run.Now)
        {
            return;
        }

        var timer = run.Context.CreateTimer(until.UtcDateTime, CancellationToken.None);
        if (!input.Step.IsQuiet)
        {
            var detail = $"Waiting until {until:u}: {why}.";
            run.Report(detail, until);
            await run.CallAsync(
                nameof(RunActivities.Note),
                new Note(run.Job.Run, $"{input.Step.Name}/{input.Number}/wait", new(run.Now, "waiting", model, detail))
            );
        }

        await timer;
    }

    private void ReportAttempts(Step current, AttemptReport report)
    {
        if (current.IsQuiet)
        {
            return;
        }

        if (report is { Plan: { } plan, FailedCheck: null })
        {
            run.Report($"Classified as {plan.Classification.QueryType}.");
        }

        foreach (var attempt in report.Attempts)
        {
            run.Report(attempt.Describe());
        }
    }
}
