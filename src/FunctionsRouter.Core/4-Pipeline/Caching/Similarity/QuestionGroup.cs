namespace FunctionsRouter.Core.Caching;

/// <summary>The questions of requests that are otherwise equal, as far as this instance knows them.</summary>
internal sealed class QuestionGroup
{
    private readonly Lock _gate = new();

    // Replaced and never changed, so a search takes no lock. The oldest comes first.
    private volatile IndexedQuestion[] _questions = [];

    public IReadOnlyList<IndexedQuestion> Questions => _questions;

    public long Bytes { get; private set; }

    /// <summary>The latest read of storage, which may be under way.</summary>
    public Task Reading { get; set; } = Task.CompletedTask;

    /// <summary>Storage has been read for questions up to this time.</summary>
    public DateTimeOffset? ReadUpTo { get; set; }

    public DateTimeOffset NextRead { get; set; }

    public (IndexedQuestion Question, double Similarity)? Nearest(Embedding asked, double threshold, Func<IndexedQuestion, bool> isUsable)
    {
        (IndexedQuestion Question, double Similarity)? best = null;
        foreach (var question in _questions)
        {
            if (asked.SimilarityTo(question.Embedding, best?.Similarity ?? threshold) is { } similarity && isUsable(question))
            {
                best = (question, similarity);
            }
        }

        return best;
    }

    /// <summary>Gives those that had to go: earlier copies of the same question, and the oldest beyond the limits.</summary>
    public List<IndexedQuestion> Add(IReadOnlyList<IndexedQuestion> added, int maxEntries, long maxBytes, DateTimeOffset now)
    {
        lock (_gate)
        {
            var newest = new Dictionary<string, DateTimeOffset>();
            var (kept, dropped, bytes) = (new List<IndexedQuestion>(), new List<IndexedQuestion>(), 0L);
            foreach (
                var question in added
                    .Concat(_questions)
                    .Where(question => question.Expires > now)
                    .OrderByDescending(question => question.StoredAt)
            )
            {
                var isNewest = newest.TryAdd(question.Key, question.StoredAt);
                if (isNewest && kept.Count < maxEntries && bytes + question.RoughBytes() <= maxBytes)
                {
                    kept.Add(question);
                    bytes += question.RoughBytes();
                }
                else if (isNewest || newest[question.Key] != question.StoredAt)
                {
                    dropped.Add(question);
                }
            }

            kept.Reverse();
            (_questions, Bytes) = ([.. kept], bytes);
            return dropped;
        }
    }
}
