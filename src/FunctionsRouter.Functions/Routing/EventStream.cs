using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Functions.Formats;
using FunctionsRouter.Functions.Http;

namespace FunctionsRouter.Functions.Routing;

/// <summary>A streamed answer as server-sent events. Nothing is sent before the first output or heartbeat, so an early error still gets its own status.</summary>
internal sealed class EventStream : IAnswerStream, IAsyncDisposable
{
    private readonly Call _call;
    private readonly Responder _responder;
    private readonly TimeProvider _time;
    private readonly ITimer _heartbeat;
    private readonly SemaphoreSlim _writing = new(1);
    private readonly IStreamingFormat _format;
    private readonly EventWriter _events;
    private bool _isOpen;
    private bool _isOver;
    private bool _wroteLately;

    public EventStream(Call call, IStreamingFormat format, Responder responder, TimeProvider time)
    {
        _call = call;
        _responder = responder;
        _time = time;
        _format = format;
        _events = new(call.Response.BodyWriter);
        var period = TimeSpan.FromMilliseconds(call.Config.Settings.Timeouts.HeartbeatMs);
        _heartbeat = time.CreateTimer(static stream => _ = ((EventStream)stream!).BeatAsync(), this, period, period);
    }

    public bool HasOutput { get; private set; }

    public ValueTask WriteAsync(Reply piece, Model from) =>
        SendAsync(() =>
        {
            var attemptHasEnded = _call.Context.Attempts is [.., { Outcome: Outcome.Success, Purpose: null }];
            Open(from.Id, from.Provider.Name, pendingAttempts: attemptHasEnded ? 0 : 1);
            _format.WritePiece(_events, piece, from.Id);
            HasOutput = true;
            _wroteLately = true;
        });

    /// <summary>Ends the stream. An error that came before any byte is given back, to be sent as an ordinary response.</summary>
    public async Task<Result<Response>> FinishAsync(Result<Answer> result)
    {
        await SendAsync(() =>
        {
            _isOver = true;
            if (result.TryGet(out var answer, out var error))
            {
                Open(answer.Routed.Model, answer.Routed.Provider, pendingAttempts: 0);
                _format.WriteEnd(_events, answer, _time.GetUtcNow());
            }
            else if (_isOpen)
            {
                _format.WriteError(_events, error);
            }
        });
        return result.Error is { } failure && !_isOpen ? failure : Response.Sent;
    }

    public async ValueTask DisposeAsync()
    {
        // A heartbeat must never write to a response that has gone back to the server.
        await _heartbeat.DisposeAsync();
        await SendAsync(() => _isOver = true);
        _events.Dispose();
    }

    private async Task BeatAsync()
    {
        if (!Interlocked.Exchange(ref _wroteLately, false) && _writing.CurrentCount > 0)
        {
            await SendAsync(() =>
            {
                Open(null, null, pendingAttempts: 1);
                _format.WriteHeartbeat(_events);
            });
        }
    }

    private void Open(string? model, string? provider, int pendingAttempts)
    {
        if (!_isOpen)
        {
            _isOpen = true;
            Responder.Stamp(_call, model, provider, pendingAttempts);
            _responder.OpenStream(_call);
        }
    }

    private async ValueTask SendAsync(Action write)
    {
        await _writing.WaitAsync();
        try
        {
            if (!_isOver && !_call.Aborted.IsCancellationRequested)
            {
                write();
                if (_isOpen)
                {
                    await _call.Response.BodyWriter.FlushAsync();
                }
            }
        }
        catch (Exception e) when (e is IOException or OperationCanceledException)
        {
            _isOver = true;
        }
        finally
        {
            _isOver = _isOver || _call.Aborted.IsCancellationRequested;
            _writing.Release();
        }
    }
}
