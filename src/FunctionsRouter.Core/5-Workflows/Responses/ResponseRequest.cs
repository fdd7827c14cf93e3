using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Responses;

/// <summary>A request to the Responses API, translated.</summary>
/// <param name="Input">Its own items as they came, without those of earlier turns.</param>
internal sealed record ResponseRequest(ResponseId Id, JsonElement Body, IReadOnlyList<JsonElement> Input, ChatRequest Chat, ToolNames Names)
{
    private static readonly RouterError ReferenceIsGone = new(
        ErrorCode.PreviousResponseNotFound,
        "An item that an earlier turn refers to has been deleted or has passed its retention."
    )
    {
        Param = "previous_response_id",
    };

    public ResponseId? Previous { get; init; }

    public bool IsStored { get; init; }

    /// <summary>Set if it asks for a compaction: the items that the summary does not replace.</summary>
    public IReadOnlyList<JsonElement>? KeptByCompaction { get; init; }

    public bool Compacts => KeptByCompaction is not null;

    /// <param name="fields">The fields of <paramref name="body"/>, which has been checked.</param>
    /// <param name="items">The whole conversation with its references resolved, ending with <paramref name="input"/>.</param>
    public static Result<ResponseRequest> Translate(
        ResponseId id,
        JsonElement body,
        RequestReader.Fields fields,
        List<JsonElement> input,
        List<JsonElement> items
    )
    {
        var changes = new Adjustments();
        var tools = new ToolSet(changes);
        tools.Add(items.Where(LoadsTools).Select(item => item.Get("tools")).Prepend(body.Get("tools")));
        fields = RequestFields.Translate(fields, changes);
        var compacts = input.Count > 0 && Compaction.IsTrigger(items[^1]);
        if (compacts)
        {
            // The tools stay, since some providers refuse earlier calls without them.
            fields.Rest["tool_choice"] = RouterJson.Element("none");
            fields.Take("response_format");
        }

        var messages = ReadMessages(new(tools.Names, changes), body.Get("instructions"), items, items.Count - input.Count, compacts);
        if (!messages.TryGet(out var list, out var error) || (error = ToolChoice.Apply(fields, tools)) is not null)
        {
            return error;
        }

        UntranslatedFields.Tell(body, items, changes);
        fields.Rest["messages"] = list;
        if (!RequestReader.ToChat(fields).TryGet(out var chat, out error))
        {
            return RequestFields.Renamed(error);
        }

        // Codex always names an effort, and over the chat format some of OpenAI's models take tools only without one.
        var notes = new PromptNotes { Adjustments = changes.Sentences, EffortGivesWay = true };
        var original = OriginalReader.Read(body, items, list, tools, compacts);
        return new ResponseRequest(id, body, input, chat with { Notes = notes, Original = original }, tools.Names)
        {
            KeptByCompaction = compacts ? items.FindAll(Compaction.Keeps) : null,
        };
    }

    /// <summary>The response as it stands before any answer.</summary>
    public ResponseDocument Begin(DateTimeOffset now) => new(Id, now, Body, Chat.Model, IsStored);

    private static bool LoadsTools(JsonElement item) =>
        item.Get("type").Is(ItemTypes.SearchOutput) || item.Get("type").Is(ItemTypes.MoreTools);

    private static Result<JsonElement> ReadMessages(
        InputMessages messages,
        JsonElement instructions,
        List<JsonElement> items,
        int earlier,
        bool compacts
    )
    {
        if (!instructions.IsBlank())
        {
            messages.AddMessage("system", instructions);
        }

        var replaced = Compaction.Replaced(items);
        if (items.FindIndex(Math.Max(earlier, replaced), Compaction.IsTrigger) is >= 0 and var at && (at == 0 || at < items.Count - 1))
        {
            return Faults.At($"input[{at - earlier}]", "asks for a compaction, and must be the last item after a conversation.");
        }

        // A client may send again what `previous_response_id` has restored. Only the router's own ids are known to be unique.
        var seen = new HashSet<string>();
        foreach (var (index, item) in items.Index().Where(entry => entry.Index >= replaced || Compaction.Keeps(entry.Item)))
        {
            var isRepeated = item.Get("id").Text() is { } id && ResponseId.OfItem(id) is not null && !seen.Add(id);
            if (!isRepeated && ((LoadsTools(item) ? ToolSet.Check(item.Get("tools")) : null) ?? messages.Add(item)) is { } error)
            {
                return index < earlier && error.Code == ErrorCode.NotFound
                    ? ReferenceIsGone
                    : Faults.Under(index < earlier ? $"previous_response_id.items[{index}]" : $"input[{index - earlier}]", error);
            }
        }

        if (compacts)
        {
            messages.AddMessage("user", Compaction.Prompt);
        }

        return messages.Finish(instructions.Raw().Length + items.Sum(item => item.Raw().Length));
    }
}
