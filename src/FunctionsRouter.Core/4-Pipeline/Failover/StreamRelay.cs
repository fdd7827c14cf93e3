using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;

namespace FunctionsRouter.Core.Failover;

/// <summary>Passes output on to the caller, and knows what can still be rescued when a stream breaks.</summary>
internal sealed class StreamRelay(IAnswerStream stream, StreamRecovery recovery)
{
    private readonly List<Reply> _held = [];
    private Continuation? _continuation;
    private Model? _streamingModel;

    /// <summary>The caller has seen output, which cannot be taken back.</summary>
    public bool IsCommitted { get; private set; }

    public bool CanRecover { get; private set; } = true;

    public ChatRequest RequestFor(Model model, ChatRequest request) => _continuation?.RequestFor(model, request) ?? request;

    public ValueTask ForwardAsync(Model model, Reply piece)
    {
        _streamingModel = model;
        if (recovery == StreamRecovery.Buffer)
        {
            _held.Add(piece);
            return default;
        }

        IsCommitted = true;
        var shown = _continuation is null ? piece : _continuation.Trim(piece, model);
        return shown is null ? default : stream.WriteAsync(shown, model);
    }

    /// <summary>Takes note of a failed attempt, and says whether the caller had seen any of it.</summary>
    public bool Broke(AttemptResult failed, ChatRequest request)
    {
        if (_streamingModel != failed.Model)
        {
            return false;
        }

        _streamingModel = null;
        _held.Clear();
        if (IsCommitted)
        {
            // Half a tool call or half a JSON document cannot be spliced.
            var text = failed.Call?.PlainTextSoFar;
            CanRecover =
                recovery == StreamRecovery.Continue
                && text is not null
                && request.Format is null
                && _continuation is not { StartedOver: true };
            _continuation = (_continuation?.Shown ?? text) is { Length: > 0 } shown ? new(shown) : null;
        }

        return IsCommitted;
    }

    public async ValueTask<Result<AttemptResult>> FinishAsync(AttemptResult answer, ChatRequest request)
    {
        // The held pieces are from before any repair, so the host sends the whole answer in their place.
        if (recovery == StreamRecovery.Buffer && request.Format is not null)
        {
            return answer with { Call = answer.Call! with { Closing = null } };
        }

        foreach (var piece in _held)
        {
            await stream.WriteAsync(piece, answer.Model);
        }

        if (_continuation is null)
        {
            return answer;
        }

        if (_continuation.LeftItCut)
        {
            return new RouterError(
                ErrorCode.StreamBroken,
                $"The answer was cut off, and {answer.Model.Id} added nothing to it. Send the request again."
            );
        }

        if (_continuation.Release(answer.Model) is { Length: > 0 } rest)
        {
            await stream.WriteAsync(Reply.Of(new() { Text = rest }), answer.Model);
        }

        if (_continuation.StartedOver)
        {
            return new RouterError(
                ErrorCode.StreamBroken,
                $"The answer was cut off, and {answer.Model.Id} began a different one instead of carrying on. Send the request again."
            );
        }

        var spliced = answer.Reply! with { Choices = [answer.Reply.First with { Text = _continuation.Shown }] };
        return answer with { Call = answer.Call! with { Reply = spliced } };
    }
}
