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

    private static readonly string[] CommonFields = [.. OwnFields.Message, "name", "function_call", "annotations"];

    public static Origin Of(Message message, StateOwner target)
    {
        if (message.Json.Get(Field).Text() is { } mark)
        {
            return mark == target.Mark ? Origin.Target : Origin.Other;
        }

        return message.ToolCalls.Any(call => ToolCallIds.IsMarkedBy(call.Get("id").Text(), target)) ? Origin.Target : Origin.Unknown;
    }

    /// <summary>Wraps the reader of one answer.</summary>
    public static Func<JsonElement, Reply> Marking(StateOwner owner, Func<JsonElement, Reply> read)
    {
        // Clients join the texts of a stream's deltas, so each choice is marked once.
        HashSet<int>? marked = null;
        Func<Choice, bool> needsMark = choice => marked?.Contains(choice.Index) != true && HasVendorsFields(choice);

        Choice Mark(Choice choice)
        {
            (marked ??= []).Add(choice.Index);
            var message = choice.SourceMessage.Editable();
            message[Field] = owner.Mark;
            return choice with { SourceMessage = RouterJson.Element(message) };
        }

        return json =>
        {
            var reply = read(json);
            return reply.Choices.Any(needsMark)
                ? reply with
                {
                    Choices = [.. reply.Choices.Select(choice => needsMark(choice) ? Mark(choice) : choice)],
                }
                : reply;
        };
    }

    private static bool HasVendorsFields(Choice choice) =>
        choice.SourceMessage.HasOthers(CommonFields) || choice.ToolCalls.Any(call => call.Source.HasOthers(OwnFields.ToolCall));
}
