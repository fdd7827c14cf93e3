using System.Collections.Concurrent;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Timing;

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
    private const int MaxRenewalsPerKey = 64;

    private readonly SingleFlight<Result<Answer>> _inFlight = new();
    private readonly ConcurrentDictionary<string, int> _renewals = new();

    public int RenewalsUnderWay => _renewals.Values.Sum();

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
        if (stored is { IsFresh: true, Answer: var fresh })
        {
            return slot.Serve(fresh, "hit");
        }

        if (stored is { Answer: var stale } && slot.Mode == CacheMode.StaleWhileRevalidate)
        {
            context.Background = _inFlight.IsUnderWay(slot.Key) ? null : RenewAsync(slot, context.Detached(), request, source);
            return slot.Serve(stale, "stale");
        }

        if (slot.Mode == CacheMode.CacheOnly)
        {
            slot.CountMiss();
            return CacheSlot.Miss;
        }

        context.CacheStatus = "miss";
        var (result, led) = await FetchAsync(slot, context, request, stream, source, cancellation);
        if (!led && result.TryGet(out var shared, out _))
        {
            return slot.Serve(shared, "hit");
        }

        var mayServeOld = result.Error?.Status() is 429 or >= 500 && stream is not { HasOutput: true };
        if (slot.Mode == CacheMode.NetworkFirst && mayServeOld && await slot.FindAsync() is { Answer: var old })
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
        using var waitLimit = new Watchdog(time, cancellation);
        waitLimit.Expect("answer", context.Deadline - time.GetUtcNow());

        Task<(Result<Answer> Result, bool Led)> JoinAsync() =>
            _inFlight.JoinAsync(
                slot.Key,
                work: async abandoned =>
                    (await source(context, request, stream, abandoned)).Then<Answer>(answer => answer with { MadeFor = context.Id }),
                keep: result => result.TryGet(out var answer, out _) ? slot.StoreAsync(answer) : Task.CompletedTask,
                needsNew: slot.Mode == CacheMode.NetworkFirst,
                cancellation,
                waitLimit.Token
            );

        try
        {
            var (result, led) = await JoinAsync();

            // The leader's own time limit, or its broken stream, need not fail those who waited with it.
            if (!led && result.Error?.Code is ErrorCode.Timeout or ErrorCode.StreamBroken or ErrorCode.Cancelled)
            {
                return await JoinAsync();
            }

            return (result, led);
        }
        catch (OperationCanceledException) when (waitLimit.Token.IsCancellationRequested)
        {
            var code = cancellation.IsCancellationRequested ? ErrorCode.Cancelled : ErrorCode.Timeout;
            return (new RouterError(code, "The answer to an identical request did not come in time."), Led: false);
        }
    }

    private async Task RenewAsync(CacheSlot slot, RequestContext context, ChatRequest request, AnswerSource source)
    {
        try
        {
            if (_renewals.AddOrUpdate(context.Caller.KeyId, 1, (_, count) => count + 1) <= MaxRenewalsPerKey)
            {
                await FetchAsync(slot, context, request with { Stream = false }, null, source, CancellationToken.None);
            }
        }
        finally
        {
            _renewals.AddOrUpdate(context.Caller.KeyId, 0, (_, count) => count - 1);
        }
    }
}
