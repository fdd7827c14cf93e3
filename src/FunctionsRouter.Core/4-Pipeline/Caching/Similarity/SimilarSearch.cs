using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;

namespace FunctionsRouter.Core.Caching;

/// <summary>One request's use of the cache for similar questions.</summary>
/// <param name="question">Worked out only when it is needed, which it is not for an exact hit.</param>
internal sealed class SimilarSearch(Lazy<Question?> question, SimilaritySettings settings, QuestionEmbedder embedder, QuestionIndex index)
{
    /// <summary>The nearest question's answer may be gone, or be that of a disabled model.</summary>
    private const int MostAnswersRead = 3;

    private bool _hasTried;

    public Embedding? Embedding { get; private set; }

    /// <summary>Takes what the first attempt of a run got, in place of a second call.</summary>
    public void Resume(Embedding? earlier) => (Embedding, _hasTried) = (earlier, true);

    /// <summary>Makes one call at most, however often it is asked.</summary>
    public async Task EmbedAsync(RequestContext context, CancellationToken cancellation)
    {
        if (!_hasTried && question.Value is { } asked)
        {
            _hasTried = true;
            Embedding = await embedder.EmbedAsync(context, asked, settings, cancellation);
        }
    }

    /// <summary>Whether a search could find anything, which takes no embedding to tell.</summary>
    public async Task<bool> HasCandidatesAsync(RequestContext context, Func<IndexedQuestion, bool> isUsable, CancellationToken cancellation)
    {
        if (question.Value is not { Group: var group })
        {
            return false;
        }

        if (!index.Group(group).Questions.Any(isUsable))
        {
            await index.RefreshAsync(group, settings.MaxEntries, context.Deadline, cancellation);
        }

        return index.Group(group).Questions.Any(isUsable);
    }

    /// <summary>Searches memory, and only after a miss there asks storage.</summary>
    public async Task<CachedAnswer?> FindAsync(
        RequestContext context,
        Func<IndexedQuestion, bool> isUsable,
        Func<string, Task<CachedAnswer?>> read,
        CancellationToken cancellation
    )
    {
        if (Embedding is not { } asked || question.Value is not { Group: var group })
        {
            return null;
        }

        var tried = new HashSet<string>();
        async Task<CachedAnswer?> SearchAsync()
        {
            bool IsLeft(IndexedQuestion known) => !tried.Contains(known.Key) && isUsable(known);
            while (tried.Count < MostAnswersRead && index.Group(group).Nearest(asked, settings.Threshold, IsLeft) is { } nearest)
            {
                tried.Add(nearest.Question.Key);
                if (await read(nearest.Question.Key) is { } found)
                {
                    return found with { Similarity = Math.Round(nearest.Similarity, 6) };
                }
            }

            return null;
        }

        if (await SearchAsync() is { } held)
        {
            return held;
        }

        await index.RefreshAsync(group, settings.MaxEntries, context.Deadline, cancellation);
        return await SearchAsync();
    }

    public Task AddAsync(string key, CacheEntry entry, DateTimeOffset now, DateTimeOffset expires) =>
        Embedding is not null && question.Value is { Group: var group }
            ? index.AddAsync(group, new(key, Embedding, entry.Generation, entry.Tags, now, entry.FreshUntil, expires), settings.MaxEntries)
            : Task.CompletedTask;
}
