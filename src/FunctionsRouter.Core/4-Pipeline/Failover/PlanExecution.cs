using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Gate;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Failover;

/// <summary>The state of one inline execution: its attempts so far, and the step that the policy chose next.</summary>
internal sealed class PlanExecution(Execution job, ProviderGate gate, TimeProvider time, Random random, CancellationToken callerLeft)
{
    private readonly List<Attempt> _attempts = new(1);
    private readonly StreamRelay? _relay = job.Stream is null ? null : new(job.Stream, job.Context.RecoveryFor(job.Request));
    private NextCall? _next = new(job.Plan[0].Id, TimeSpan.Zero, 0);
    private AttemptResult? _answer;

    public async ValueTask<NextCall?> StepAsync(CancellationToken cancellation)
    {
        var model = job.Plan.First(model => model.Id == _next!.Model);
        var waited = _next!.Wait;
        var rival = job.HedgeAfterMs is null
            ? null
            : job.Plan.FirstOrDefault(other => other != model && !_attempts.Exists(attempt => attempt.Model == other.Id));
        AttemptResult[] results = rival is null
            ? [await CallAsync(model, static () => true, cancellation)]
            : await Hedge.RaceAsync(model, rival, TimeSpan.FromMilliseconds(job.HedgeAfterMs!.Value), CallAsync, time, cancellation);
        var outOfTime = cancellation.IsCancellationRequested && !callerLeft.IsCancellationRequested;
        foreach (var result in results)
        {
            Record(result, result.Model == model ? waited : TimeSpan.Zero, outOfTime);
        }

        var isOver = _answer is not null || cancellation.IsCancellationRequested || _relay is { CanRecover: false };
        _next = isOver ? null : AskPolicy();
        return _next;
    }

    /// <summary>Time ran out, or the caller left, between attempts.</summary>
    public void Interrupted()
    {
        if (_next is not null && !callerLeft.IsCancellationRequested)
        {
            Add(new(_next.Model, Outcome.Deadline) { Error = "The request's time ran out before this attempt." });
        }
    }

    public async ValueTask<Result<AttemptResult>> FinishAsync()
    {
        if (_answer is not null)
        {
            return _relay is null ? _answer : await _relay.FinishAsync(_answer, (ChatRequest)job.Request);
        }

        return WhyNoAnswer();
    }

    private NextCall? AskPolicy()
    {
        var candidates = job.Plan.Select(model => new Candidate(model.Id, model.ContextWindow, model.Pool));
        return FailoverPolicy.Next([.. candidates], _attempts, job.Rules, time.GetUtcNow(), random.NextDouble());
    }

    private RouterError WhyNoAnswer()
    {
        if (callerLeft.IsCancellationRequested)
        {
            return new(ErrorCode.Cancelled, "The caller hung up.");
        }

        if (
            _relay is { IsCommitted: true }
            && !_attempts.Exists(attempt => attempt.Outcome is Outcome.InvalidOutput or Outcome.Uncheckable)
        )
        {
            var summary = string.Join(" | ", _attempts.Select(attempt => attempt.Describe()));
            return new(
                ErrorCode.StreamBroken,
                $"The answer was cut off and is not whole. Send the request again, or use stream_recovery 'buffer'. {summary}"
            );
        }

        var usedCallerKey = job.Plan.Any(model => job.Context.KeyFor(model.Provider) is not null);
        return FinalError.From(_attempts, time.GetUtcNow(), usedCallerKey);
    }

    /// <param name="claim">True for the one call of a hedge whose output counts.</param>
    private async Task<AttemptResult> CallAsync(Model model, Func<bool> claim, CancellationToken cancellation)
    {
        if (_relay?.ContinuationFor(job.Context, model, (ChatRequest)job.Request) is { } continuation)
        {
            return await ContinueAsync(model, continuation, claim, cancellation);
        }

        ValueTask Forward(Reply piece) => claim() ? _relay!.ForwardAsync(model, piece, null) : default;
        return await SendAsync(model, AnswerFormat.Reask(job.Request, model.Id, _attempts), Forward, claim, cancellation);
    }

    private async Task<AttemptResult> ContinueAsync(
        Model model,
        Continuation continuation,
        Func<bool> claim,
        CancellationToken cancellation
    )
    {
        using var wanted = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        async ValueTask Forward(Reply piece)
        {
            if (claim())
            {
                await _relay!.ForwardAsync(model, piece, continuation);
            }

            // Nobody will see the rest, so it is not paid for.
            if (continuation.Problem is not null)
            {
                await wanted.CancelAsync();
            }
        }

        var result = await SendAsync(model, continuation.Ask((ChatRequest)job.Request), Forward, claim, wanted.Token);
        return await _relay!.EndAsync(result, continuation);
    }

    private async Task<AttemptResult> SendAsync(
        Model model,
        ModelRequest request,
        Func<Reply, ValueTask> forward,
        Func<bool> claim,
        CancellationToken cancellation
    )
    {
        var result = await gate.CallAsync(
            job.Context,
            model,
            request,
            _relay is null ? null : forward,
            cancellation,
            hasFallback: model != job.Plan[^1]
        );
        return result.Reply is null || claim() ? result : result with { Attempt = result.Attempt with { Outcome = Outcome.Cancelled } };
    }

    private void Record(AttemptResult result, TimeSpan waited, bool outOfTime)
    {
        var attempt = result.Attempt with { WaitMs = Math.Round(waited.TotalMilliseconds) };
        if (result.Reply is not null)
        {
            _answer = result;
        }
        else if (_relay?.Broke(result, (ChatRequest)job.Request) == true && attempt.Outcome == Outcome.Transient)
        {
            attempt = attempt with { Outcome = Outcome.BrokenStream };
        }

        if (attempt.Outcome == Outcome.Cancelled && outOfTime)
        {
            attempt = attempt with { Outcome = Outcome.Deadline, Error = "The request's time ran out." };
        }

        // The policy is not told of a failed prefill, so it chooses this model again, which is then asked the other way.
        Add(attempt, endsTurn: _relay?.FailedPrefill(result, (ChatRequest)job.Request) != true);
    }

    private void Add(Attempt attempt, bool endsTurn = true)
    {
        if (endsTurn)
        {
            _attempts.Add(attempt);
        }

        job.Context.Record(job.Purpose is null ? attempt : attempt with { Purpose = job.Purpose });
    }
}
