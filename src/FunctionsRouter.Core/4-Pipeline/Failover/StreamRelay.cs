using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Gate;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Privacy;

namespace FunctionsRouter.Core.Failover;

/// <summary>Passes output on to the caller, and knows what can still be rescued when a stream breaks.</summary>
internal sealed class StreamRelay(IAnswerStream stream, StreamRecovery recovery)
{
    private readonly List<Reply> _held = [];
    private readonly HashSet<string> _failedPrefill = [];
    private Model? _streamingModel;

    /// <summary>The text that the caller has, once a stream has been cut.</summary>
    private string? _cutText;

    /// <summary>The caller has seen output, which cannot be taken back.</summary>
    public bool IsCommitted { get; private set; }

    public bool CanRecover { get; private set; } = true;

    /// <summary>Null unless there is a cut text for this model to carry on.</summary>
    public Continuation? ContinuationFor(RequestContext context, Model model, ChatRequest request) =>
        _cutText is null ? null : new(_cutText, Prefills(model, request), context.StartOfValue);

    public ValueTask ForwardAsync(Model model, Reply piece, Continuation? continuation)
    {
        _streamingModel = model;
        if (recovery == StreamRecovery.Buffer)
        {
            _held.Add(piece);
            return default;
        }

        IsCommitted = true;
        return continuation is null ? stream.WriteAsync(piece, model) : WriteAsync(continuation.Take(piece), model);
    }

    /// <summary>Makes the result that of the whole text, or a failure if the model did not carry it on.</summary>
    public async ValueTask<AttemptResult> EndAsync(AttemptResult result, Continuation continuation)
    {
        if (result.Reply is not null)
        {
            await WriteAsync(continuation.End(), result.Model);
        }

        if (continuation.Problem is { } problem)
        {
            return result with { Attempt = result.Attempt with { Outcome = Outcome.NotContinued, Error = problem } };
        }

        // Of two calls in a hedge, only one has added anything.
        if (continuation.Shown.Length > _cutText!.Length)
        {
            _cutText = continuation.Shown;
        }

        return result.Reply is { } reply
            ? result with
            {
                Call = result.Call! with { Reply = reply with { Choices = [reply.First with { Text = _cutText }] } },
            }
            : result;
    }

    /// <summary>Whether this was the model's first failure with a prefill, so that it can be asked the other way.</summary>
    public bool FailedPrefill(AttemptResult result, ChatRequest request) =>
        _cutText is not null
        && Prefills(result.Model, request)
        && result.Attempt.Outcome is (Outcome.InvalidRequest or Outcome.NotContinued)
        && _failedPrefill.Add(result.Model.Id);

    /// <summary>Takes note of a failed attempt, and says whether its stream had begun.</summary>
    public bool Broke(AttemptResult failed, ChatRequest request)
    {
        if (_streamingModel != failed.Model)
        {
            return false;
        }

        _streamingModel = null;
        _held.Clear();

        // After reasoning without an answer, or output that was held back, the next model loses nothing.
        if (IsCommitted && failed.Attempt.Outcome is not (Outcome.EmptyAnswer or Outcome.NotContinued))
        {
            // Half a tool call or half a JSON document cannot be spliced.
            var text = failed.Call?.PlainTextSoFar;
            CanRecover = recovery == StreamRecovery.Continue && text is not null && request.Format is null;
            _cutText ??= string.IsNullOrWhiteSpace(text) ? null : text;
        }

        return true;
    }

    public async ValueTask<Result<AttemptResult>> FinishAsync(AttemptResult answer, ChatRequest request)
    {
        // The held pieces are from before any repair, so the host sends the whole answer in their place.
        if (recovery == StreamRecovery.Buffer && request.Format is not null)
        {
            return answer with { Call = answer.Call! with { Closing = null } };
        }

        await WriteAsync(_held, answer.Model);
        return answer;
    }

    // Providers refuse a prefill that comes with thinking or a schema, whether the request or the model's defaults ask for it.
    private bool Prefills(Model model, ChatRequest request) =>
        model.Rules.Prefill == true
        && !_failedPrefill.Contains(model.Id)
        && request.ParametersFor(model) is var sent
        && sent.GetValueOrDefault("reasoning_effort").Text() is (null or "none")
        && !sent.GetValueOrDefault("thinking").Exists()
        && !sent.GetValueOrDefault("response_format").Get("json_schema").Exists();

    private async ValueTask WriteAsync(IReadOnlyList<Reply> pieces, Model from)
    {
        foreach (var piece in pieces)
        {
            await stream.WriteAsync(piece, from);
        }
    }
}
