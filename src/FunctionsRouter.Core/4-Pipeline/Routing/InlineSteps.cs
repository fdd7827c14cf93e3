using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Steps;

namespace FunctionsRouter.Core.Routing;

/// <summary>A reduction, an exploration or a split inside one request, with its steps in memory.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A SemaphoreSlim without a wait handle holds nothing to dispose.")]
internal sealed class InlineSteps(
    Reducer reducer,
    Explorer explorer,
    RequestContext context,
    Func<ChatRequest, string?, Task<Result<Answer>>> route
) : IExplorationSteps, IStepStore
{
    private const string First = "request";

    private readonly ConcurrentDictionary<string, object?> _values = new();

    // The pieces are one request, but must not give its key more calls at once than it may have requests.
    private readonly SemaphoreSlim _places = new((int)Math.Min(int.MaxValue, context.Caller.Tightest(limits => limits.Concurrency)));
    private ChatRequest? _original;
    private Answer? _answer;

    public async Task<Result<Answer>> AnswerAsync(ChatRequest request)
    {
        _original = request;
        return await Exploration.OrReduceAsync(this, First, request.Options) is { } error ? error : _answer!;
    }

    public async Task<Result<Answer>> AnswerAsync(SplitRequest split)
    {
        var answers = new Answer[split.Parts.Count];
        var failure = await BoundedParallel.RunAsync(
            answers.Length,
            answers.Length,
            async part =>
                (await RouteInTurnAsync(split.Parts[part], SplitRequest.Purpose)).TryGet(out answers[part]!, out var error) ? null : error
        );
        return failure ?? split.Join(answers);
    }

    public Task<ExplorationOutcome> DoAsync(ExplorationTask task) =>
        explorer.DoAsync(context, this, task, task.Action == ExplorationAction.Start ? _original : null);

    public async Task<Result<int>> TakeTurnAsync(string step)
    {
        if (
            !(await this.RequestOfAsync(step)).TryGet(out var request, out var error)
            || !(await RouteInTurnAsync(request, Exploration.Purpose)).TryGet(out var answer, out error)
        )
        {
            return error;
        }

        await this.PutAnswerAsync(step, answer, context);
        return answer.Reply.First.ToolCalls.Count;
    }

    public async Task<RouterError?> AdoptAsync(string step) =>
        (await this.WholeAnswerOfAsync(step)).TryGet(out _answer, out var error) ? null : error;

    public async Task<Result<Pass>> PrepareAsync(PassInput input)
    {
        var found = input.Source == First ? _original! : await this.RequestOfAsync(input.Source);
        return found.TryGet(out var source, out var error) ? await reducer.PrepareAsync(context, this, source, input) : error;
    }

    public async Task<RouterError?> CallAsync(string step, string? purpose)
    {
        if (!(await this.RequestOfAsync(step, context)).TryGet(out var request, out var error))
        {
            return error;
        }

        var streams = purpose is null && _original!.Stream;
        if (!(await RouteInTurnAsync(request with { Stream = streams }, purpose)).TryGet(out var answer, out error))
        {
            return error;
        }

        _answer = answer;
        await this.PutResultAsync(step, RouterJson.Element(new { answer = answer.Reply.First.Text }));
        return null;
    }

    public Task<T?> ReadAsync<T>(string name) => Task.FromResult(_values.GetValueOrDefault(name) is T value ? value : default);

    public Task WriteAsync<T>(string name, T value)
    {
        _values[name] = value;
        return Task.CompletedTask;
    }

    private async Task<Result<Answer>> RouteInTurnAsync(ChatRequest request, string? purpose)
    {
        await _places.WaitAsync();
        try
        {
            return await route(request, purpose);
        }
        finally
        {
            _places.Release();
        }
    }
}
