using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers.Conversation;

/// <summary>Who made an earlier answer, as far as the message tells.</summary>
internal enum Origin
{
    Unknown,
    Target,
    Other,
}

/// <summary>
/// Names the maker on an answer that holds fields of its vendor's own. When a client sends the message back,
/// those fields can then return to that model and account alone, whatever they are called.
/// </summary>
internal static class MessageOrigin
{
    public const string Field = "router_origin";

    private static readonly string[] CommonFields =
    [
        "role",
        "content",
        "tool_calls",
        "refusal",
        "name",
        "function_call",
        "annotations",
        "reasoning",
        "reasoning_content",
    ];
    private static readonly string[] CommonCallFields = ["index", "id", "type", "function", "custom"];

    public static Origin Of(Message message, StateOwner target)
    {
        if (message.Json.Get(Field).Text() is { } mark)
        {
            return mark == target.Mark ? Origin.Target : Origin.Other;
        }

        return message.ToolCalls.Any(call => ToolCallIds.IsMarkedBy(call.Get("id").Text(), target)) ? Origin.Target : Origin.Unknown;
    }

    /// <summary>Marks the bodies or chunks of one answer in OpenAI's format before they are read.</summary>
    public static Func<JsonElement, Reply> Marking(StateOwner owner, Func<JsonElement, Reply> read)
    {
        // Clients join the texts of a stream's deltas, so each choice is marked once.
        HashSet<int>? marked = null;
        return json =>
        {
            JsonArray? choices = null;
            var position = 0;
            foreach (var choice in json.Get("choices").Items())
            {
                var name = choice.Get("delta").Exists() ? "delta" : "message";
                if (HasOwnFields(choice.Get(name)) && (marked ??= []).Add(choice.Get("index").Count() ?? 0))
                {
                    var (edited, message) = (choice.Editable(), choice.Get(name).Editable());
                    message[Field] = owner.Mark;
                    edited[name] = message;
                    (choices ??= json.Get("choices").Node()!.AsArray())[position] = edited;
                }

                position++;
            }

            if (choices is null)
            {
                return read(json);
            }

            var whole = json.Editable();
            whole["choices"] = choices;
            return read(RouterJson.Element(whole));
        };
    }

    private static bool HasOwnFields(JsonElement message) =>
        HasOthers(message, CommonFields)
        || message.Get("tool_calls").IsArray() && message.Get("tool_calls").Items().Any(call => HasOthers(call, CommonCallFields));

    private static bool HasOthers(JsonElement json, string[] common)
    {
        foreach (var field in json.Fields())
        {
            var isOther = field.Value.IsText() || field.Value.IsObject() || field.Value.First().Exists();
            foreach (var name in common)
            {
                isOther = isOther && !field.NameEquals(name);
            }

            if (isOther)
            {
                return true;
            }
        }

        return false;
    }
}
