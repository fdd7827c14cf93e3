using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Responses;

/// <summary>
/// Shortens a conversation to a summary, which its client sends from then on. Codex cannot go on past a full window without this.
/// The summary is plain text, so that any model can take the conversation over.
/// </summary>
internal static class Compaction
{
    private const string Heading = "The conversation so far was replaced by this summary of it:\n\n";

    public static readonly JsonElement Trigger = RouterJson.Element(new { type = ItemTypes.CompactionTrigger });

    public static readonly JsonElement Prompt = RouterJson.Element(
        "Summarize this conversation for someone who must carry it on without seeing it. Give what the user has asked for, with every "
            + "condition, what has been done and found, and what is left to do. Keep names, paths and figures exact. Write only the summary."
    );

    public static readonly RouterError NoSummary = new(
        ErrorCode.InvalidModelOutput,
        "The model gave no whole summary, so the conversation was not compacted."
    );

    public static bool IsTrigger(JsonElement item) => item.Get("type").Is(ItemTypes.CompactionTrigger);

    /// <summary>Instructions outlast a compaction word for word.</summary>
    public static bool Keeps(JsonElement item) =>
        ItemTypes.Of(item) == ItemTypes.Message && item.Get("role").Text() is "system" or "developer";

    /// <summary>How many of the first items a later summary stands for, as when a chain goes on from a compaction.</summary>
    public static int Replaced(List<JsonElement> items)
    {
        var count = items.Count - 1;
        while (count > 0 && !(IsTrigger(items[count - 1]) && IsOwn(items[count])))
        {
            count--;
        }

        return Math.Max(count, 0);
    }

    /// <summary>The conversation for a model that takes items. Only the router knows its own summaries and triggers.</summary>
    public static List<JsonElement> ForModel(List<JsonElement> items, bool compacts)
    {
        static JsonElement Said(JsonElement content) => RouterJson.Element(new { role = "user", content });

        var replaced = Replaced(items);
        var current = items
            .Where((item, index) => (index >= replaced || Keeps(item)) && !IsTrigger(item))
            .Select(item => IsOwn(item) ? Said(item.Get("encrypted_content")) : item);
        return [.. compacts ? current.Append(Said(Prompt)) : current];
    }

    /// <summary>False for an item that OpenAI has encrypted.</summary>
    public static bool IsOwn(JsonElement item) =>
        item.Get("type").Is(ItemTypes.Compaction)
        && item.Get("encrypted_content").Text()?.StartsWith(Heading, StringComparison.Ordinal) == true;

    /// <summary>A client throws its history away for the summary, so a part of one is worse than none.</summary>
    public static bool IsSummary(Choice answer) =>
        !string.IsNullOrWhiteSpace(answer.Text)
        && answer.ToolCalls.Count == 0
        && answer.FinishReason is not (FinishReasons.Length or FinishReasons.ContentFilter);

    public static string Content(string summary) => Heading + summary;
}
