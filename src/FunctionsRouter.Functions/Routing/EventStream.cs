using System.Buffers;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http.Features;

namespace FunctionsRouter.Functions.Routing;

/// <summary>A streamed answer as server-sent events. Nothing is sent before the first output or heartbeat, so an early error still gets its own status.</summary>
internal sealed class EventStream : IAnswerStream, IAsyncDisposable
{
    private readonly Call _call;
    private readonly Responder _responder;
    private readonly TimeProvider _time;
    private readonly ITimer _heartbeat;
    private readonly SemaphoreSlim _writing = new(1);
    private readonly Utf8JsonWriter _json = new(Stream.Null, RouterJson.WriterOptions);
    private readonly HashSet<int> _openedChoices = [];
    private readonly string _id;
    private bool _isOpen;
    private bool _isOver;
    private bool _wroteLately;

    public EventStream(Call call, Responder responder, TimeProvider time)
    {
        _call = call;
        _responder = responder;
        _time = time;
        _id = Responder.CompletionId(call.Context);
        var period = TimeSpan.FromMilliseconds(call.Config.Settings.Timeouts.HeartbeatMs);
        _heartbeat = time.CreateTimer(static stream => _ = ((EventStream)stream!).BeatAsync(), this, period, period);
    }

    public bool HasOutput { get; private set; }

    public ValueTask WriteAsync(Reply piece, Model from) =>
        SendAsync(() =>
        {
            var attemptHasEnded = _call.Context.Attempts is [.., { Outcome: Outcome.Success, Purpose: null }];
            Open(from.Id, from.Provider.Name, pendingAttempts: attemptHasEnded ? 0 : 1);
            WriteChunk(piece, from.Id);
            _wroteLately = true;
        });

    /// <summary>Ends the stream. An error that came before any byte is given back, to be sent as an ordinary response.</summary>
    public async Task<Result<Response>> FinishAsync(ChatRequest request, Result<Answer> result)
    {
        await SendAsync(() =>
        {
            _isOver = true;
            if (result.TryGet(out var answer, out var error))
            {
                WriteEnd(request, answer);
            }
            else if (_isOpen)
            {
                WriteEvent(writer => writer.Write("error", error.ToJson(_call.Context.Id, _call.Context.Attempts)));
            }
        });
        return result.Error is { } failure && !_isOpen ? failure : Response.Sent;
    }

    public async ValueTask DisposeAsync()
    {
        // A heartbeat must never write to a response that has gone back to the server.
        await _heartbeat.DisposeAsync();
        await SendAsync(() => _isOver = true);
        await _json.DisposeAsync();
    }

    private void WriteEnd(ChatRequest request, Answer answer)
    {
        var model = answer.Routed.Model;
        var closing = answer.Closing;
        Open(model, answer.Routed.Provider, pendingAttempts: 0);
        if (closing is null)
        {
            var choices = answer.Reply.Choices;
            WriteChunk(answer.Reply with { Choices = [.. choices.Select(choice => choice with { FinishReason = null })] }, model);
            closing = new()
            {
                Choices = [.. choices.Select(choice => new Choice { Index = choice.Index, FinishReason = choice.FinishReason })],
            };
        }

        WriteChunk(closing, model, writer => writer.WriteRouterField(_call.Context, answer, _time.GetUtcNow()));
        if (request.IncludeUsage && answer.Reply.Usage is { } usage)
        {
            WriteChunk(Reply.Nothing, model, usage.WriteTo);
        }

        _call.Response.BodyWriter.Write("data: [DONE]\n\n"u8);
    }

    private async Task BeatAsync()
    {
        if (!Interlocked.Exchange(ref _wroteLately, false) && _writing.CurrentCount > 0)
        {
            await SendAsync(() =>
            {
                Open(null, null, pendingAttempts: 1);
                _call.Response.BodyWriter.Write(": waiting\n\n"u8);
            });
        }
    }

    private void Open(string? model, string? provider, int pendingAttempts)
    {
        if (!_isOpen)
        {
            _isOpen = true;
            Responder.Stamp(_call, model, provider, pendingAttempts);
            _responder.StampLimits(_call);
            _call.Response.ContentType = "text/event-stream";
            _call.Response.Headers.CacheControl = "no-cache";
            _call.Response.Headers["x-accel-buffering"] = "no";
            _call.Request.HttpContext.Features.Get<IHttpResponseBodyFeature>()?.DisableBuffering();
        }
    }

    private void WriteChunk(Reply piece, string model, Action<Utf8JsonWriter>? more = null) =>
        WriteEvent(writer =>
        {
            writer.WriteChunk(piece, _id, _call.Context.StartedAt, model, _openedChoices);
            more?.Invoke(writer);
            HasOutput = true;
        });

    private void WriteEvent(Action<Utf8JsonWriter> write)
    {
        var body = _call.Response.BodyWriter;
        body.Write("data: "u8);
        _json.Reset(body);
        _json.WriteStartObject();
        write(_json);
        _json.WriteEndObject();
        _json.Flush();
        body.Write("\n\n"u8);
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
