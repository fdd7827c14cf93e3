using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers.Conversation;

/// <summary>Fits one message to a model: another vendor's fields, and another model's opaque state, are left out.</summary>
internal sealed class MessageFit(Message message, TargetRequest target)
{
    private const string Path = "messages[]";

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
            "phase" when target.Format is { IsResponses: true } => message.IsAssistant,
            "phase" when target.Rules.ResponsesFor is not null => false,
            _ when name == MessageOrigin.Field || target.Format is not null => false,
            "reasoning" or "reasoning_content" => name == "reasoning_content" && target.Rules.ReturnsReasoning == true,
            "annotations" when message.IsAssistant => false,
            "name" or "refusal" or "function_call" => target.Rules.MessageFields?.Contains(name) != false,
            _ => ExtraStays(name),
        };

    private bool ExtraStays(string name) =>
        target.Format is not null || _origin == Origin.Other ? false
        : message.IsAssistant && MessageOrigin.IsState(name) ? _origin == Origin.Target
        : target.Rules.MessageFields?.Contains(name) ?? (!message.IsAssistant || _origin == Origin.Target || !AnswerFields.Contains(name));

    // The model's own thinking returns to it from the ids of its tool calls, and a refusal may become the text.
    private bool IsTold(string name) =>
        name switch
        {
            MessageOrigin.Field => false,
            "refusal" => message.Content.IsArray() || !string.IsNullOrEmpty(message.Content.Text()),
            _ => !(_origin == Origin.Target && target.Format is not null && message.ToolCalls.MoveNext() && MessageOrigin.IsState(name)),
        };

    private (JsonNode?, bool) FitCall(JsonElement call)
    {
        var edited = FieldFilter.Apply(
            call,
            $"{Path}.tool_calls[]",
            target,
            name => name is "id" or "type" or "function" or "custom" || name != "index" && ExtraStays(name),
            name => name != "index" && IsTold(name)
        );
        if (
            FieldFilter.Apply(
                call.Get("function"),
                $"{Path}.tool_calls[].function",
                target,
                name => name is "name" or "arguments" || _origin == Origin.Target && ExtraStays(name)
            ) is
            { } function
        )
        {
            (edited ??= call.Editable())["function"] = function;
        }

        return (edited ?? call.Node(), edited is not null);
    }

    private (JsonNode?, bool) FitPart(JsonElement json)
    {
        var part = ContentPart.From(json);
        var type = json.Get("type").Text() ?? "";

        if (part.Kind == PartKind.Reasoning && (_origin != Origin.Target || target.Format is not null))
        {
            target.Changes.LeftOut($"{Path}.content[].{type}", "reasoning returns only to the model that made it");
            return (null, true);
        }

        if (type == "refusal" && !TakesRefusal)
        {
            target.Changes.Add($"{Path}.content[].refusal", "was sent as text");
            return (new JsonObject { ["type"] = "text", ["text"] = part.Value.Node() }, true);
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
            FieldFilter.Apply(
                json.Get(type),
                $"{Path}.content[].{type}",
                target,
                name => name is "url" or "file_data" || target.Format.IsResponses && (name is "detail" or "filename" or "file_id")
            );
            if (ImageType.Corrected(part) is { } url)
            {
                (edited ??= json.Editable())[type] = new JsonObject { ["url"] = url };
                target.Changes.Add($"{Path}.content[].{type}", "was given the media type that its bytes show");
            }
        }

        return (edited ?? json.Node(), edited is not null);
    }

    /// <summary>Null if no item was changed. An item without a node is left out.</summary>
    private static JsonArray? EditEach(JsonElement list, Func<JsonElement, (JsonNode? Node, bool IsChanged)> edit) =>
        list.IsArray() && list.Items().Select(edit).ToList() is var items && items.Exists(item => item.IsChanged)
            ? items.Select(item => item.Node).ToJsonArray()
            : null;
}
