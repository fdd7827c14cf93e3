using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Caching;

/// <summary>The place of one request in the response cache.</summary>
internal sealed class CacheSlot(SharedCache cache, RequestContext context, ChatRequest request, CacheMode mode, TimeProvider time)
{
    public const int KeyLength = 48;

    private readonly long _generation = cache.Generation;

    public CacheMode Mode => mode;

    public string Key { get; } = KeyOf(context, request);

    /// <summary>Null if only an identical request counts.</summary>
    public SimilarSearch? Similar { get; init; }

    public static RouterError Miss =>
        new(ErrorCode.CacheMiss, "There is no cached answer to this request, and the cache mode is cache_only.");

    /// <summary>This request's own answer, or else that of the most similar question. A fresh one comes before a stale one of another question.</summary>
    public async Task<CachedAnswer?> FindAsync(bool takesStale, CancellationToken cancellation)
    {
        if (await ReadAsync(Key, takesStale) is var own && (own is not null || Similar is null))
        {
            return own;
        }

        // Nothing will be stored under cache_only, so a call is made only if it may lead to a hit.
        if (mode == CacheMode.CacheOnly && !await Similar!.HasCandidatesAsync(context, known => IsUsable(known, takesStale), cancellation))
        {
            return null;
        }

        Task<CachedAnswer?> SearchAsync(bool orStale) =>
            Similar!.FindAsync(context, known => IsUsable(known, orStale), key => ReadAsync(key, orStale), cancellation);

        await Similar!.EmbedAsync(context, cancellation);
        return await SearchAsync(orStale: false) ?? (takesStale ? await SearchAsync(orStale: true) : null);
    }

    /// <summary>Counts a hit, and marks the answer as one.</summary>
    public Answer Serve(CachedAnswer found)
    {
        cache.Count(isHit: true);
        context.CacheStatus = found.IsFresh ? "hit" : "stale";
        context.Similarity = found.Similarity;
        context.Classification = found.Answer.Routed.Classification;

        // A similar question's rewriting would show words that this caller did not send.
        var routed = found.Answer.Routed;
        routed =
            found.Similarity is not null && routed.Notes is { Rewrite: not null } notes
                ? routed with
                {
                    Notes = notes with { Rewrite = null },
                }
                : routed;
        return found.Answer with { IsCached = true, Closing = null, Routed = routed };
    }

    public void CountMiss()
    {
        cache.Count(isHit: false);
        context.CacheStatus = "miss";
    }

    public Task StoreAsync(Answer answer)
    {
        if (answer.Reply.Choices.Any(IsIncomplete) || answer.Routed.Check is { Passed: false } or { IsMissing: true })
        {
            return Task.CompletedTask;
        }

        var settings = context.Config.Settings.Cache;
        var ttl = TimeSpan.FromSeconds(request.Options.Cache?.TtlSeconds ?? settings.TtlSeconds);
        var entry = new CacheEntry(
            StoredAnswer.Write(answer, context),
            _generation,
            request.Options.Cache?.Tags ?? [],
            time.GetUtcNow() + ttl
        );
        var (now, keep) = (time.GetUtcNow(), ttl + TimeSpan.FromSeconds(settings.StaleSeconds));
        var stored = cache.StoreAsync(Key, entry, keep);

        // A tool call acts on the details of its own question.
        return Similar is null || answer.Reply.Choices.Any(CallsTool)
            ? stored
            : Task.WhenAll(stored, Similar.AddAsync(Key, entry, now, now + keep));
    }

    private async Task<CachedAnswer?> ReadAsync(string key, bool takesStale)
    {
        // Clearing a tag also renews the answer for a request that has it, whichever request stored that answer.
        var found = await cache.FindAsync(key, entry => entry.FreshUntil > time.GetUtcNow());
        var isFresh = found?.FreshUntil > time.GetUtcNow();
        if (found is null || !(isFresh || takesStale) || !cache.Keeps(found with { Tags = request.Options.Cache?.Tags ?? [] }))
        {
            return null;
        }

        var answer = StoredAnswer.Read(found.Value);
        var isAnothersCall = key != Key && answer.Reply.Choices.Any(CallsTool);
        return !isAnothersCall && context.Config.FindModel(answer.Routed.Model) is { Config.Enabled: true } ? new(answer, isFresh) : null;
    }

    private bool IsUsable(IndexedQuestion known, bool takesStale) =>
        (takesStale ? known.Expires : known.FreshUntil) > time.GetUtcNow()
        && cache.Keeps(new(default, known.Generation, [.. known.Tags, .. request.Options.Cache?.Tags ?? []], known.FreshUntil));

    private static bool CallsTool(Choice choice) => choice.ToolCalls.Count > 0 || !choice.SourceMessage.Get("function_call").IsBlank();

    private static bool IsIncomplete(Choice choice) =>
        choice.FinishReason is FinishReasons.Length or FinishReasons.ContentFilter || !choice.HasOutput;

    /// <summary>Covers the caller and all that shapes the answer. How it is delivered, and how long that may take, are left out.</summary>
    public static string KeyOf(RequestContext context, ChatRequest request)
    {
        var options = request.Options with { Cache = null, TimeoutMs = null, StreamRecovery = null, HedgeAfterMs = null };
        var essentials = request with { Options = options };
        void Write(Utf8JsonWriter writer)
        {
            var caller = context.Caller;
            writer.WriteStartArray();
            writer.WriteStringValue(
                $"{caller.Subject}\n{context.Config.AnswerRules}\n{(caller.Models is [] ? "none allowed" : string.Join(',', caller.Models ?? []))}"
            );
            writer.WriteStringValue(context.ProviderKeys is null ? null : string.Join(',', context.ProviderKeys.Values));
            essentials.WriteTo(writer);
            if (request.Native is { } native)
            {
                writer.WriteStringValue(native.Version);
                writer.WriteStartObject();
                writer.WriteOthers(native.Body, "stream", "router");
                writer.WriteEndObject();
            }

            if (request.Original is { } original)
            {
                // The answer to such a request holds items, which a chat caller's does not.
                JsonSerializer.Serialize(writer, new { original.Fields, original.Items }, RouterJson.Options);
            }

            foreach (var (name, value) in request.Headers?.OrderBy(header => header.Key, StringComparer.Ordinal).ToList() ?? [])
            {
                writer.WriteStringValue($"{name}: {value}");
            }
            writer.WriteEndArray();
        }

        return Digest.Of(RouterJson.Write(Write, sizeHint: request.Size.Ceiling + 512).Span, KeyLength);
    }
}
