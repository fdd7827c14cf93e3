using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers.Conversation;

/// <summary>Fits one message to a model: another vendor's fields, and another model's opaque state, are left out.</summary>
internal sealed class MessageFit(Message message, TargetRequest target)
{
    private const string Path = "messages[]";

    // Vendors name their state in many ways, and add more.
    private static readonly string[] StateWords =
    [
        "signature",
        "encrypted",
        "opaque",
        "thinking",
        "thought",
        "reasoning",
        "extra_content",
        "provider_specific",
    ];

    private static readonly string[] AnswerFields =
    [
        "citations",
        "logprobs",
        "executed_tools",
        "tool_plan",
        "parsed",
        "index",
        "images",
        "content_blocks",
    ];

    private readonly Origin _origin = message.IsAssistant ? MessageOrigin.Of(message, target.Owner) : Origin.Unknown;

    private bool TakesRefusal => target.Format is null && target.Rules.MessageFields?.Contains("refusal") != false;

    public static Message Apply(Message message, TargetRequest target) =>
        message.Content.IsText() && message.Json.GetPropertyCount() == 2 ? message : new MessageFit(message, target).Fit();

    private Message Fit()
    {
        var edited = FieldFilter.Apply(message.Json, Path, target, Stays, IsTold);
        if (EditEach(message.Content, FitPart) is { } parts)
        {
            (edited ??= message.Json.Editable())["content"] = parts.Count == 0 ? "" : parts;
        }

        if (EditEach(message.Json.Get("tool_calls"), FitCall) is { } calls)
        {
            (edited ??= message.Json.Editable())["tool_calls"] = calls;
        }

        if (
            edited is not null
            && !TakesRefusal
            && !message.Content.IsArray()
            && string.IsNullOrEmpty(message.Content.Text())
            && message.Json.Get("refusal").Text() is { } refusal
        )
        {
            edited["content"] = refusal;
            target.Changes.Add($"{Path}.refusal", "was sent as the message's text");
        }

        return edited is null ? message : new(RouterJson.Element(edited));
    }

    private bool Stays(string name) =>
        name switch
        {
            "role" or "content" or "tool_calls" or "tool_call_id" => true,
            "name" when message.IsToolResult => true,
            _ when name == MessageOrigin.Field || target.Format is not null => false,
            "reasoning" or "reasoning_content" => name == "reasoning_content" && target.Rules.ReturnsReasoning == true,
            "annotations" when message.IsAssistant => false,
            "name" or "refusal" or "function_call" => target.Rules.MessageFields?.Contains(name) != false,
            _ => ExtraStays(name),
        };

    private bool ExtraStays(string name) =>
        target.Format is not null || _origin == Origin.Other ? false
        : message.IsAssistant && IsState(name) ? _origin == Origin.Target
        : target.Rules.MessageFields?.Contains(name) ?? (!message.IsAssistant || _origin == Origin.Target || !AnswerFields.Contains(name));

    // The model's own thinking returns to it from the ids of its tool calls, and a refusal may become the text.
    private bool IsTold(string name) =>
        name switch
        {
            MessageOrigin.Field => false,
            "refusal" => message.Content.IsArray() || !string.IsNullOrEmpty(message.Content.Text()),
            _ => !(_origin == Origin.Target && target.Format is not null && IsState(name)),
        };

    private JsonNode? FitCall(JsonElement call, out bool changed)
    {
        var edited = FieldFilter.Apply(
            call,
            $"{Path}.tool_calls[]",
            target,
            name => name is "id" or "type" or "function" or "custom" || name != "index" && ExtraStays(name),
            name => name != "index" && IsTold(name)
        );
        changed = edited is not null;
        return edited ?? call.Node();
    }

    private JsonNode? FitPart(JsonElement json, out bool changed)
    {
        var part = ContentPart.From(json);
        var type = json.Get("type").Text() ?? "";
        changed = true;
        if (part.Kind == PartKind.Reasoning && (_origin != Origin.Target || target.Format is not null))
        {
            target.Changes.LeftOut($"{Path}.content[].{type}", "reasoning returns only to the model that made it");
            return null;
        }

        if (type == "refusal" && !TakesRefusal)
        {
            target.Changes.Add($"{Path}.content[].refusal", "was sent as text");
            return new JsonObject { ["type"] = "text", ["text"] = part.Value.Node() };
        }

        // Only an answer's parts can hold a vendor's state. Those that the caller wrote pass, where the format has room.
        var edited = FieldFilter.Apply(
            json,
            $"{Path}.content[]",
            target,
            name => name == "type" || name == type || (message.IsAssistant ? ExtraStays(name) : target.Format is null)
        );
        if (target.Format is not null)
        {
            FieldFilter.Apply(json.Get(type), $"{Path}.content[].{type}", target, name => name is "url" or "file_data");
        }

        changed = edited is not null;
        return edited ?? json.Node();
    }

    private static bool IsState(string name) => Array.Exists(StateWords, word => name.Contains(word, StringComparison.OrdinalIgnoreCase));

    /// <summary>Null if no item was changed.</summary>
    private static JsonArray? EditEach(JsonElement list, Edit edit)
    {
        var items = new List<JsonNode?>();
        var anyChanged = false;
        foreach (var item in list.Items())
        {
            items.Add(edit(item, out var changed));
            anyChanged |= changed;
        }

        return anyChanged ? items.ToJsonArray() : null;
    }

    /// <summary>Gives the item to send, or null to leave it out.</summary>
    private delegate JsonNode? Edit(JsonElement item, out bool changed);
}
