using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Caching;

/// <summary>Leads from a question's vector to its answer in the response cache. The question's text is not kept.</summary>
/// <param name="Key">The answer's key. Its generation, tags and times are repeated here, so that a search reads no answer in vain.</param>
internal sealed record IndexedQuestion(
    string Key,
    Embedding Embedding,
    long Generation,
    IReadOnlyList<string> Tags,
    DateTimeOffset StoredAt,
    DateTimeOffset FreshUntil,
    DateTimeOffset Expires
)
{
    public string Row() => $"{RowKeys.OldestFirst(StoredAt)}:{Key}";

    public int RoughBytes() => Embedding.Bytes.Length + 500 + Tags.Sum(tag => 2 * tag.Length + 32);
}
