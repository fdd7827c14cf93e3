using System.Collections.Concurrent;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Steps;

namespace FunctionsRouter.Core.Documents;

/// <summary>A reduction inside one request, with its shelf in memory.</summary>
internal sealed class InlineSteps(Reducer reducer, RequestContext context, Func<ChatRequest, string?, Task<Result<Answer>>> route)
    : IReductionSteps,
        IShelf
{
    private const string First = "request";

    private readonly ConcurrentDictionary<string, object?> _shelf = new();
    private ChatRequest? _original;
    private Answer? _answer;

    public async Task<Result<Answer>> AnswerAsync(ChatRequest request)
    {
        _original = request;
        return await Overflow.AnswerAsync(this, First) is { } error ? error : _answer!;
    }

    public async Task<Result<Pass>> PrepareAsync(PassOrder order)
    {
        var found = order.Source == First ? _original! : await this.RequestOfAsync(order.Source);
        return found.TryGet(out var source, out var error) ? await reducer.PrepareAsync(context, this, source, order) : error;
    }

    public async Task<RouterError?> CallAsync(string step, string? purpose)
    {
        if (!(await this.RequestOfAsync(step)).TryGet(out var request, out var error))
        {
            return error;
        }

        var streams = purpose is null && _original!.Stream;
        if (!(await route(request with { Stream = streams }, purpose)).TryGet(out var answer, out error))
        {
            return error;
        }

        _answer = answer;
        await this.PutResultAsync(step, Wire.Element(new { answer = answer.Reply.First.Text }));
        return null;
    }

    public Task<T?> ReadAsync<T>(string name) => Task.FromResult(_shelf.GetValueOrDefault(name) is T value ? value : default);

    public Task WriteAsync<T>(string name, T value)
    {
        _shelf[name] = value;
        return Task.CompletedTask;
    }
}
