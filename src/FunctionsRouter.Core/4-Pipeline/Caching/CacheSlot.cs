using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Caching;

/// <summary>The place of one request in the response cache.</summary>
internal sealed class CacheSlot(SharedCache cache, RequestContext context, ChatRequest request, CacheMode mode, TimeProvider time)
{
    private const int KeyLength = 48;

    private readonly long _generation = cache.Generation;

    public CacheMode Mode => mode;

    public string Key { get; } = KeyOf(context, request);

    public static RouterError Miss =>
        new(ErrorCode.CacheMiss, "There is no cached answer to this request, and the cache mode is cache_only.");

    public async Task<(Answer Answer, bool IsFresh)?> FindAsync()
    {
        // Clearing a tag also renews the answer for a request that has it, whichever request stored that answer.
        var found = await cache.FindAsync(Key, entry => entry.FreshUntil > time.GetUtcNow());
        if (found is null || !cache.Keeps(found with { Tags = request.Options.Cache?.Tags ?? [] }))
        {
            return null;
        }

        var answer = StoredAnswer.Read(found.Value);
        return context.Config.FindModel(answer.Routed.Model) is { Config.Enabled: true }
            ? (answer, found.FreshUntil > time.GetUtcNow())
            : null;
    }

    /// <summary>Counts a hit, and marks the answer as one.</summary>
    public Answer Serve(Answer answer, string status)
    {
        cache.Count(isHit: true);
        context.CacheStatus = status;
        context.Classification = answer.Routed.Classification;
        return answer with { IsCached = true, Closing = null };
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
        return cache.StoreAsync(Key, entry, ttl + TimeSpan.FromSeconds(settings.StaleSeconds));
    }

    private static bool IsIncomplete(Choice choice) =>
        choice.FinishReason is FinishReasons.Length or FinishReasons.ContentFilter || !choice.HasOutput;

    /// <summary>Covers the caller and all that shapes the answer. How it is delivered, and how long that may take, are left out.</summary>
    private static string KeyOf(RequestContext context, ChatRequest request)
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
