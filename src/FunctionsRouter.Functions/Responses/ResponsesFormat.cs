using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Responses;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.State;
using FunctionsRouter.Functions.Formats;
using FunctionsRouter.Functions.Http;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Responses;

/// <summary>OpenAI's Responses API.</summary>
internal sealed class ResponsesFormat(Call call, DurableTaskClient durable, ResponseReader reader, ResponseStore store, TimeProvider time)
    : IStreamingFormat
{
    private ResponseDocument _response = null!;
    private ResponseOutput _output = null!;
    private ResponseEvents? _events;

    /// <summary>Null until the body has been read.</summary>
    public ResponseRequest? Request { get; private set; }

    /// <summary>The response as far as it has come.</summary>
    public ResponseDocument Document => _response;

    public async ValueTask<Result<ModelRequest>> ReadAsync(JsonElement body)
    {
        if (!(await reader.ReadAsync(call, durable, body)).TryGet(out var request, out var error))
        {
            return error;
        }

        Request = request;
        _response = request.Begin(call.Context.StartedAt);
        _output = new(request.Id, request.Names);
        return request.Chat;
    }

    /// <summary>Stores the response before the caller sees its end, so that the next turn finds it on any instance.</summary>
    public async ValueTask<Result<Answer>> EndAsync(Result<Answer> result)
    {
        if (Request!.Compacts && result.TryGet(out var summary, out _) && !Compaction.IsSummary(summary.Reply.First))
        {
            result = Compaction.NoSummary;
        }

        _response = result.TryGet(out var answer, out var error)
            ? Finish(answer)
            : _response.Failed(error.ToJson(call.Context.Id, call.Context.Attempts)) with
            {
                Output = _output.CloseAll(ResponseStatus.Incomplete),
            };

        // Nobody can ask for a response whose id was never sent.
        if (_response.IsStored && (call.Response.HasStarted || answer is not null && !call.Aborted.IsCancellationRequested))
        {
            try
            {
                await store.AddAsync(call.Context, Request!, _response);
            }
            catch (StorageUnavailableException)
            {
                // The answer has been paid for, so it is sent, and says that it was not stored.
                _response = _response with
                {
                    IsStored = false,
                };
            }
        }

        return result;
    }

    public ReadOnlyMemory<byte> Render(Answer answer, DateTimeOffset now) => _response.ToBytes();

    public void WritePiece(EventWriter events, Reply piece, string model)
    {
        if (!Request!.Compacts)
        {
            _output.Add(piece);
        }

        Begin(events, model).Advance(_output.Items);
    }

    public void WriteEnd(EventWriter events, Answer answer, DateTimeOffset now)
    {
        var stream = Begin(events, answer.Routed.Model);
        stream.Complete(_response.Output);
        stream.WriteResponse(RouterJson.Name(_response.Status), _response.WriteTo);
        events.WriteDone();
    }

    // Without the first of these two events, OpenAI's client and LangChain raise nothing.
    public void WriteError(EventWriter events, RouterError error)
    {
        var stream = Begin(events, _response.Model);
        stream.WriteError(RouterJson.Element(error.ToJson(call.Context.Id, call.Context.Attempts)));
        stream.WriteResponse("failed", _response.WriteTo);
        events.WriteDone();
    }

    private ResponseEvents Begin(EventWriter events, string model)
    {
        if (_events is null)
        {
            var opening = Request!.Begin(call.Context.StartedAt) with { Model = model };
            _response = _response with { Model = model };
            _events = new(events);
            _events.WriteResponse("created", opening.WriteTo);
            _events.WriteResponse("in_progress", opening.WriteTo);
        }

        return _events;
    }

    private ResponseDocument Finish(Answer answer)
    {
        // A caller who has left was not given every piece.
        var wasStreamed = _events is not null && !call.Aborted.IsCancellationRequested;
        _output = wasStreamed ? _output : new(Request!.Id, Request.Names);
        if (Request!.Compacts)
        {
            _output.AddSummary(answer.Reply.First);
        }
        else
        {
            _output.Add(wasStreamed ? answer.Closing ?? Reply.Nothing : answer.Reply);
        }

        var now = time.GetUtcNow();
        return _output.Finish(
            _response with
            {
                Model = answer.Routed.Model,
            },
            answer.Reply,
            now,
            writer => writer.WriteRouterField(call.Context, answer, now)
        );
    }
}
