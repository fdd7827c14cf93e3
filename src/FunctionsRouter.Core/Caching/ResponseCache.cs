using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Failover;
using FunctionsRouter.Core.Routing;

namespace FunctionsRouter.Core.Caching;

internal delegate Task<Result<Answer>> AnswerSource(
    RequestContext context,
    ChatRequest request,
    IAnswerStream? stream,
    CancellationToken cancellation
);

/// <summary>What each cache mode does.</summary>
internal sealed class ResponseCache(Caches caches, TimeProvider time)
{
    private const int MaxRefreshes = 64;

    private readonly SharedWork<Result<Answer>> _inFlight = new();
    private int _refreshes;

    /// <summary>Null when the cache is off for this request.</summary>
    public CacheSlot? SlotFor(RequestContext context, ChatRequest request)
    {
        // Cache options without a mode still ask for a cache.
        var configured = context.Config.Settings.Cache.Mode;
        var mode =
            request.Options.Cache?.Mode
            ?? (request.Options.Cache is not null && configured == CacheMode.Off ? CacheMode.CacheFirst : configured);
        return mode == CacheMode.Off ? null : new(caches.Responses, context, request, mode, time);
    }

    public Task<Result<Answer>> AnswerAsync(
        RequestContext context,
        ChatRequest request,
        IAnswerStream? stream,
        AnswerSource source,
        CancellationToken cancellation
    ) =>
        SlotFor(context, request) is { } slot
            ? AnswerAsync(slot, context, request, stream, source, cancellation)
            : source(context, request, stream, cancellation);

    private async Task<Result<Answer>> AnswerAsync(
        CacheSlot slot,
        RequestContext context,
        ChatRequest request,
        IAnswerStream? stream,
        AnswerSource source,
        CancellationToken cancellation
    )
    {
        var stored = slot.Mode == CacheMode.NetworkFirst ? null : await slot.FindAsync();
        if (stored is var (answer, isFresh) && (isFresh || slot.Mode == CacheMode.StaleWhileRevalidate))
        {
            _ = isFresh
                ? null
                : RefreshAsync(
                    slot,
                    new(context.Id, context.Caller, context.Config, time.GetUtcNow()) { ProviderKeys = context.ProviderKeys },
                    request,
                    source
                );
            return slot.Serve(answer, isFresh ? "hit" : "stale");
        }

        context.CacheStatus = "miss";
        var (result, led) =
            slot.Mode == CacheMode.CacheOnly
                ? (CacheSlot.Miss, true)
                : await FetchAsync(slot, context, request, stream, source, cancellation);
        if (!led && result.TryGet(out var shared, out _))
        {
            return slot.Serve(shared, "hit");
        }

        if (
            slot.Mode == CacheMode.NetworkFirst
            && result.Error?.Status() is 429 or >= 500
            && stream is not { HasOutput: true }
            && await slot.FindAsync() is var (old, _)
        )
        {
            return slot.Serve(old, "stale");
        }

        slot.CountMiss();
        return result;
    }

    private async Task<(Result<Answer> Result, bool Led)> FetchAsync(
        CacheSlot slot,
        RequestContext context,
        ChatRequest request,
        IAnswerStream? stream,
        AnswerSource source,
        CancellationToken cancellation
    )
    {
        async Task<Result<Answer>> FetchAndStoreAsync(CancellationToken abandoned)
        {
            var result = await source(context, request, stream, abandoned);
            await (result.TryGet(out var answer, out _) ? slot.StoreAsync(answer) : Task.CompletedTask);
            return result;
        }

        using var patience = new Providers.Watchdog(time, cancellation);
        patience.Expect("answer", TimeSpan.FromTicks(Math.Max(0, (context.Deadline - time.GetUtcNow()).Ticks)));
        try
        {
            // The leader's own time limit, or its broken stream, need not fail those who waited with it.
            var (result, led) = await _inFlight.JoinAsync(slot.Key, FetchAndStoreAsync, cancellation, patience.Token);
            return !led && result.Error?.Code is ErrorCode.Timeout or ErrorCode.StreamBroken or ErrorCode.Cancelled
                ? await _inFlight.JoinAsync(slot.Key, FetchAndStoreAsync, cancellation, patience.Token)
                : (result, led);
        }
        catch (OperationCanceledException) when (patience.Token.IsCancellationRequested)
        {
            return (
                new RouterError(
                    cancellation.IsCancellationRequested ? ErrorCode.Cancelled : ErrorCode.Timeout,
                    "The answer to an identical request did not come in time."
                ),
                false
            );
        }
    }

    private async Task RefreshAsync(CacheSlot slot, RequestContext context, ChatRequest request, AnswerSource source)
    {
        try
        {
            if (Interlocked.Increment(ref _refreshes) <= MaxRefreshes)
            {
                await FetchAsync(slot, context, request with { Stream = false }, null, source, CancellationToken.None);
            }
        }
        finally
        {
            Interlocked.Decrement(ref _refreshes);
        }
    }
}
