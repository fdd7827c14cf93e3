using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>
/// Marks output items on their way to a caller, so that they are known when they come back. An id is signed for one model,
/// account and caller. Encrypted content names its model and account too, since some clients drop the ids.
/// </summary>
internal sealed class ItemSeal(StateOwner owner, string subject)
{
    public const string Content = "encrypted_content";

    private const string IdMarker = "__own_";
    private const string ContentMarker = "router.";
    private const int SignatureLength = 2 * StateOwner.MarkLength;

    public static bool IsSealed(string? id) => id?.Contains(IdMarker, StringComparison.Ordinal) == true;

    /// <summary>The id that the provider gave, unchecked. The router's own id for the item may stand in front.</summary>
    public static string Bare(string id) =>
        id.IndexOf(IdMarker, StringComparison.Ordinal) is >= 0 and var at
            ? id[Math.Min(id.Length, at + IdMarker.Length + SignatureLength)..]
            : id;

    public JsonElement Seal(JsonElement given)
    {
        var item = given.Editable();
        item["id"] = Signed(given.Get("id").ToString(), given);
        if (given.Get(Content).Text() is { Length: > 0 } content)
        {
            item[Content] = $"{ContentMarker}{owner.Mark}{content}";
        }

        return RouterJson.Element(item);
    }

    /// <summary>The provider's id for an item that it gave this caller.</summary>
    public string? OwnId(JsonElement item) =>
        item.Get("id").Text() is { } id && IsSealed(id) && id.EndsWith(Signed(Bare(id), item), StringComparison.Ordinal) ? Bare(id) : null;

    /// <summary>Null if another model or account made it. Content without a mark is the caller's own.</summary>
    public string? Open(string content) =>
        !content.StartsWith(ContentMarker, StringComparison.Ordinal) ? content
        : content.AsSpan(ContentMarker.Length).StartsWith(owner.Mark) ? content[(ContentMarker.Length + StateOwner.MarkLength)..]
        : null;

    private string Signed(string id, JsonElement item) =>
        $"{IdMarker}{owner.Sign($"{subject}\n{id}\n{string.Join(' ', StoredIds.OfRecord(item))}")}{id}";
}
