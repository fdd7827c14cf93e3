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
internal sealed class ResponseCache(Caches caches, QuestionEmbedder embedder, QuestionIndex index, TimeProvider time)
{
    private const int MaxRenewalsPerKey = 64;

    private readonly SingleFlight<Result<Answer>> _inFlight = new();
    private readonly ConcurrentDictionary<string, int> _renewals = new();

    public int RenewalsUnderWay => _renewals.Values.Sum();

    /// <summary>Null when the cache is off for this request.</summary>
    /// <param name="isExact">For a prompt of the router's own, which holds no caller's question.</param>
    public CacheSlot? SlotFor(RequestContext context, ChatRequest request, bool isExact = false)
    {
        // Cache options without a mode still ask for a cache, unless all they do is to opt out of similar questions.
        var (settings, options) = (context.Config.Settings.Cache, request.Options.Cache);
        var asksForCache = options is not (null or { Similarity: false, TtlSeconds: null, Tags: null });
        var mode = options?.Mode ?? (asksForCache && settings.Mode == CacheMode.Off ? CacheMode.CacheFirst : settings.Mode);
        if (mode == CacheMode.Off)
        {
            return null;
        }

        var similarity = isExact || options?.Similarity == false ? null : settings.Similarity;
        return new(caches.Responses, context, request, mode, time)
        {
            Similar = similarity is null ? null : SearchFor(context, request, similarity),
        };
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

    private SimilarSearch SearchFor(RequestContext context, ChatRequest request, SimilaritySettings settings) =>
        new(new(() => Question.Of(context, request, settings)), settings, embedder, index);

    private async Task<Result<Answer>> AnswerAsync(
        CacheSlot slot,
        RequestContext context,
        ChatRequest request,
        IAnswerStream? stream,
        AnswerSource source,
        CancellationToken cancellation
    )
    {
        var takesStale = slot.Mode == CacheMode.StaleWhileRevalidate;
        if (slot.Mode != CacheMode.NetworkFirst && await slot.FindAsync(takesStale, cancellation) is { } stored)
        {
            context.Background =
                stored.IsFresh || _inFlight.IsUnderWay(slot.Key) ? null : RenewAsync(slot, context.Detached(), request, source);
            return slot.Serve(stored);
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
            return slot.Serve(new(shared, IsFresh: true));
        }

        var mayServeOld = result.Error?.Status() is 429 or >= 500 && stream is not { HasOutput: true };
        if (slot.Mode == CacheMode.NetworkFirst && mayServeOld && await slot.FindAsync(takesStale: true, cancellation) is { } old)
        {
            return slot.Serve(old with { IsFresh = false });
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
                {
                    // A renewal, or a request under network_first, has made no search, and needs the vector to be stored.
                    await (slot.Similar?.EmbedAsync(context, abandoned) ?? Task.CompletedTask);
                    return (await source(context, request, stream, abandoned)).Then<Answer>(answer => answer with { MadeFor = context.Id });
                },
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
