using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.State;
using Microsoft.Extensions.Logging;

namespace FunctionsRouter.Core.Routing;

/// <summary>Picks the requests that get a second opinion, and starts it without keeping their callers waiting.</summary>
internal sealed partial class ShadowSampler(ShadowTrial trial, Random random, TimeProvider time, ILogger<ShadowSampler> logger)
{
    /// <summary>Each holds its prompt in memory. A sample beyond these is skipped.</summary>
    private const int MaxUnderWay = 32;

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

    private int _underWay;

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

        if (Interlocked.Increment(ref _underWay) > MaxUnderWay)
        {
            Interlocked.Decrement(ref _underWay);
            return;
        }

        var now = time.GetUtcNow();
        var scope = context.Scope.ForShadow(settings.Budget, now.AddMilliseconds(context.Config.Settings.Timeouts.RequestMs));
        _ = Task.Run(() => RunAsync(new(context.Id, scope, context.Config, now), request, answer));
    }

    // A caller who names a model, or brings a provider key, has chosen who may see the prompt.
    private static bool Suits(RequestContext context, ChatRequest request, Answer answer) =>
        request is { IsAuto: true, Choices: 1, Options.Evaluator: null }
        && context.ProviderKeys is null
        && answer is { IsCached: false, Routed.Notes: null or { Reduction: null }, Reply.First: { IsPlainText: true, Text.Length: > 0 } }
        && !ToolFields.Any(field => request[field].Exists())
        && !request.Needs().Any(need => need is Feature.Vision or Feature.Audio);

    private async Task RunAsync(RequestContext context, ChatRequest request, Answer answer)
    {
        try
        {
            await trial.RunAsync(context, request, answer);
        }
        catch (Exception e)
        {
            LogFailure(e is StorageUnavailableException ? null : e, context.Id);
        }
        finally
        {
            Interlocked.Decrement(ref _underWay);
        }
    }

    [LoggerMessage(60, LogLevel.Warning, "The shadow of request {RequestId} was not recorded")]
    private partial void LogFailure(Exception? exception, string requestId);
}
