using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.State;
using Microsoft.Extensions.Logging;

namespace FunctionsRouter.Core.Routing;

/// <summary>Picks the requests that get a second opinion, and starts it without keeping their callers waiting.</summary>
internal sealed partial class ShadowSampler(ShadowTrial trial, Random random, TimeProvider time, ILogger<ShadowSampler> logger)
    : IDisposable
{
    private const int MaxAtOnce = 16;

    // A sample takes three calls, so in a burst most have to wait, with their prompts in memory. One beyond these bounds is skipped.
    private const int MaxUnderWay = 1000;
    private const long MaxHeldSize = 32_000_000;

    // With these a provider acts on the world, or answers from more than the judge could see.
    private static readonly string[] ToolFields =
    [
        "tools",
        "functions",
        "web_search_options",
        "plugins",
        "mcp_servers",
        "data_sources",
        "search_parameters",
    ];

    private readonly SemaphoreSlim _places = new(MaxAtOnce);
    private int _underWay;
    private long _heldSize;

    public int UnderWay => _underWay;

    public void Offer(RequestContext context, ChatRequest request, Result<Answer> result)
    {
        if (
            context.Config.Settings.Routing.Shadow is not { } settings
            || random.NextDouble() >= settings.SampleRate
            || !result.TryGet(out var answer, out _)
            || !Suits(context, request, answer)
        )
        {
            return;
        }

        var size = (long)request.Size.Ceiling + answer.Reply.First.Text!.Length;
        var (count, held) = (Interlocked.Increment(ref _underWay), Interlocked.Add(ref _heldSize, size));
        if (count > MaxUnderWay || held > MaxHeldSize)
        {
            Release(size);
            return;
        }

        _ = Task.Run(() => RunAsync(context, settings.Budget, request, answer, size));
    }

    public void Dispose() => _places.Dispose();

    // A caller who names a model, or brings a provider key, has chosen who may see the prompt.
    private static bool Suits(RequestContext context, ChatRequest request, Answer answer) =>
        request is { IsAuto: true, Choices: 1, Options: { Evaluator: null, RewriteQuery: null, SplitSchema: not true } }
        && context.ProviderKeys is null
        && answer is { IsCached: false, Routed.Notes: null or { Reduction: null }, Reply.First: { IsPlainText: true, Text.Length: > 0 } }
        && !ToolFields.Any(field => request[field].Exists())
        && request.Original is null or { HostedTools: [] }
        && !request.Needs().Any(need => need is Feature.Vision or Feature.Audio);

    private async Task RunAsync(RequestContext context, Budget budget, ChatRequest request, Answer answer, long size)
    {
        await _places.WaitAsync();
        try
        {
            var now = time.GetUtcNow();
            var scope = context.Scope.ForShadow(budget, now.AddMilliseconds(context.Config.Settings.Timeouts.RequestMs));
            await trial.RunAsync(new(context.Id, scope, context.Config, now), request, answer);
        }
        catch (Exception e)
        {
            LogFailure(e is StorageUnavailableException ? null : e, context.Id);
        }
        finally
        {
            Release(size);
            _places.Release();
        }
    }

    private void Release(long size)
    {
        Interlocked.Add(ref _heldSize, -size);
        Interlocked.Decrement(ref _underWay);
    }

    [LoggerMessage(60, LogLevel.Warning, "The shadow of request {RequestId} was not recorded")]
    private partial void LogFailure(Exception? exception, string requestId);
}
