using System.Collections.Concurrent;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.State;
using Microsoft.Extensions.Caching.Memory;

namespace FunctionsRouter.Core.Gate;

/// <summary>A hint that a model refused, and then answered without. The admin may make it a rule for all keys.</summary>
/// <param name="Value">Set if only this value was refused.</param>
internal sealed record SuggestedRule(string Model, string Parameter, string? Value, DateTimeOffset SeenAt);

/// <summary>Remembers refused hints for one model and caller only, since a caller could provoke a refusal that names any of them.</summary>
internal sealed class RefusedHints(IStateStore store, TimeProvider time) : ISyncedState, IDisposable
{
    private const string Partition = "suggested-rules";
    private const int MaxPairs = 10_000;
    private const int MaxPerPair = 32;
    private const int MaxListed = 1000;
    private static readonly TimeSpan Memory = TimeSpan.FromHours(1);
    private static readonly TimeSpan ShownFor = TimeSpan.FromDays(7);

    private readonly MemoryCache _known = new(new MemoryCacheOptions { SizeLimit = MaxPairs });
    private readonly ConcurrentDictionary<string, SuggestedRule> _unsent = new();
    private volatile bool _hasLearned;

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(2);

    public bool HasAny(Caller caller, Model model) => _hasLearned && Of(caller, model).Any();

    /// <summary>The hints of this request that the model is known to refuse.</summary>
    public IEnumerable<string> In(ModelRequest request, Caller caller, Model model) =>
        Of(caller, model)
            .Where(rule =>
                Hints.ValueOf(rule.Parameter, request, model) is var value
                && value.Exists()
                && (rule.Value is null || rule.Value == TextOf(value))
            )
            .Select(rule => rule.Parameter);

    public void Remember(Caller caller, Model model, ModelRequest request, Attempt refusal)
    {
        if (Hints.IsAboutConversation(refusal.Error ?? ""))
        {
            return;
        }

        foreach (var hint in refusal.RefusedHints!.Where(hint => Hints.ValueOf(hint, request, model).Exists()))
        {
            var value = Hints.IsAboutValue(refusal.Error ?? "") ? TextOf(Hints.ValueOf(hint, request, model)) : null;
            var rule = new SuggestedRule(model.Id, hint, value, time.GetUtcNow());
            _known.Set<SuggestedRule[]>(
                (caller.Subject, model.Target),
                [.. Of(caller, model).TakeLast(MaxPerPair - 1), rule],
                new MemoryCacheEntryOptions { Size = 1, AbsoluteExpirationRelativeToNow = Memory }
            );
            _unsent[$"{model.Target}/{hint}"] = rule;
            _hasLearned = true;
        }
    }

    /// <summary>What all instances have seen lately, one entry for each model and parameter.</summary>
    public async Task<List<SuggestedRule>> SuggestionsAsync()
    {
        await SyncAsync();
        return await store.ListAsync<SuggestedRule>(StateTable.Settings, Partition).Take(MaxListed).Select(row => row.Value).ToListAsync();
    }

    public async Task SyncAsync()
    {
        foreach (var entry in _unsent)
        {
            await store.WriteAsync(new(StateTable.Settings, Partition, entry.Key), entry.Value, entry.Value.SeenAt + ShownFor);
            _unsent.TryRemove(entry);
        }
    }

    public Task FlushAsync() => SyncAsync();

    public void Dispose() => _known.Dispose();

    // Values are shown to the admin, and `user` or `metadata` may name a person.
    private static string TextOf(JsonElement value) =>
        value.Raw().Length <= 12 && (!value.IsText() || value.Text()!.All(char.IsAsciiLetterLower))
            ? value.GetRawText()
            : $"#{Digest.Of(value.Raw(), 12)}";

    private IEnumerable<SuggestedRule> Of(Caller caller, Model model) =>
        (_known.Get<SuggestedRule[]>((caller.Subject, model.Target)) ?? []).Where(rule => time.GetUtcNow() - rule.SeenAt < Memory);
}
