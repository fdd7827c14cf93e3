using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Responses;

/// <summary>Turns items into chat messages. Providers want a turn's text and calls in one message, and its results straight after it.</summary>
internal sealed class InputMessages(ToolNames names, Adjustments changes)
{
    private const int MaxOpenCalls = 1000;

    private readonly List<MessageDraft> _drafts = [];
    private readonly List<(string Id, MessageDraft Turn, JsonObject Call, bool IsCut)> _unanswered = [];

    public RouterError? Add(JsonElement item) =>
        ItemTypes.Of(item) switch
        {
            ItemTypes.Message => AddMessage(item.Get("role").Text(), item.Get("content")),
            ItemTypes.Reasoning => AddReasoning(item),
            ItemTypes.FunctionCall => Faults.NeedsText(item, "call_id", "name", "arguments") ?? AddCall(item, item.Get("arguments").Node()),
            ItemTypes.CustomCall => Faults.NeedsText(item, "call_id", "name", "input")
                ?? AddCall(item, RouterJson.Serialize(new { input = item.Get("input") })),
            ItemTypes.FunctionOutput or ItemTypes.CustomOutput => Faults.NeedsText(item, "call_id") ?? AddResult(item, item.Get("output")),
            ItemTypes.SearchCall when item.Get("call_id").IsText() => AddCall(item, item.Get("arguments").ToString()),
            ItemTypes.SearchOutput when item.Get("call_id").IsText() => AddResult(item, Loaded(item.Get("tools"))),
            ItemTypes.MoreTools or ItemTypes.CompactionTrigger => null,
            ItemTypes.Compaction when Compaction.IsOwn(item) => AddMessage("user", item.Get("encrypted_content")),
            ItemTypes.Reference => Faults.NeedsText(item, "id") ?? Missing(item.Get("id").ToString()),
            { } type when IsHosted(type) || item.Get("id").IsText() => LeaveOut(type),
            _ => item.IsObject()
                ? Faults.At("type", "is not a known type of input item, and the item has no id.")
                : Faults.At("", "must be an object."),
        };

    public RouterError? AddMessage(string? role, JsonElement content)
    {
        if (role is not ("user" or "assistant" or "system" or "developer"))
        {
            return Faults.At("role", "must be user, assistant, system or developer.");
        }

        if (InputContent.Read(content, "content").TryGet(out var parts, out var error))
        {
            (role == "assistant" ? Turn() : Begin(role)).Parts.AddRange(parts);
        }

        return error;
    }

    /// <param name="about">The size of the items.</param>
    public Result<JsonElement> Finish(int about)
    {
        foreach (var (id, turn, call, isCut) in _unanswered)
        {
            if (!isCut)
            {
                return Faults.At("input", $"has no output for the tool call '{Spelling.Shorten(id)}'.");
            }

            // No client can run half a call, and the conversation must be able to go on.
            turn.Calls.Remove(call);
            changes.LeftOut("input[].function_call", "it was cut off, and has no output");
        }

        return _drafts.SelectMany(draft => draft.Messages()).ToJsonArray().ToElement(about);
    }

    // The records of tools that only OpenAI runs or defines, and what it has encrypted.
    private static bool IsHosted(string type) =>
        type.EndsWith("_call", StringComparison.Ordinal)
        || type.EndsWith("_output", StringComparison.Ordinal)
        || type.StartsWith("mcp_", StringComparison.Ordinal)
        || type is "program" or ItemTypes.Compaction;

    private static RouterError Missing(string id) =>
        Faults.At(
            "id",
            $"names '{Spelling.Shorten(id)}', an item that this key has not stored. Send the item itself, as clients do with store: false."
        ) with
        {
            Code = ErrorCode.NotFound,
        };

    private JsonElement Loaded(JsonElement tools) =>
        RouterJson.Element(
            RouterJson.Serialize(
                new { tools_now_offered = ToolSet.Flatten(tools).Select(tool => names.For(tool.Space, tool.Json.Get("name").ToString())) }
            )
        );

    private RouterError? LeaveOut(string type)
    {
        changes.LeftOut($"input[].{type}", "only the provider that made such an item can read it");
        return null;
    }

    private RouterError? AddReasoning(JsonElement item)
    {
        var parts = item.Get("content").IsBlank() ? item.Get("summary") : item.Get("content");
        if (string.Join("\n\n", parts.Items().Select(part => part.Get("text").Text())) is { Length: > 0 } text)
        {
            Turn().Reasoning += text;
        }

        return item.Get("encrypted_content").IsBlank() ? null : LeaveOut("encrypted_content");
    }

    private RouterError? AddCall(JsonElement item, JsonNode? arguments)
    {
        var id = item.Get("call_id").ToString();
        var name = names.For(item.Get("namespace").Text(), item.Get("name").Text() ?? ToolSet.Search);
        var turn = Turn();
        turn.Calls.Add(
            new()
            {
                ["id"] = id,
                ["type"] = "function",
                ["function"] = new JsonObject { ["name"] = name, ["arguments"] = arguments },
            }
        );
        _unanswered.Add((id, turn, turn.Calls[^1], item.Get("status").Is("incomplete")));
        return _unanswered.Count > MaxOpenCalls ? Faults.At("call_id", $"follows {MaxOpenCalls} calls that have no output.") : null;
    }

    private RouterError? AddResult(JsonElement item, JsonElement output)
    {
        var id = item.Get("call_id").ToString();
        var at = _unanswered.FindIndex(call => call.Id == id);
        if (at < 0)
        {
            return Faults.At("call_id", "answers no earlier tool call. Send the call too, or 'previous_response_id'.");
        }

        if (InputContent.Read(output, "output").TryGet(out var parts, out var error))
        {
            _unanswered[at].Turn.AddResult(id, parts);
            _unanswered.RemoveAt(at);
        }

        return error;
    }

    private MessageDraft Turn() => _drafts is [.., { IsOpen: true } open] ? open : Begin("assistant");

    private MessageDraft Begin(string role)
    {
        _drafts.Add(new(role));
        return _drafts[^1];
    }
}
