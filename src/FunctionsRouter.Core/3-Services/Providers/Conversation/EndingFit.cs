using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers.Conversation;

/// <summary>Fits a conversation that ends with an assistant or system message.</summary>
internal static class EndingFit
{
    private const string Field = "messages";
    private const string CarryOn = "Carry on from the end of your last message, without repeating it.";

    public static void Apply(List<Message> messages, TargetRequest target)
    {
        if (target.Rules.EndsWithUser != true)
        {
            return;
        }

        var at = messages.FindLastIndex(message => !message.IsBlank || message.IsToolResult || message.ToolCalls.MoveNext());
        if (target.Format is null && at > 0 && messages[at].IsSystem && messages.Exists(message => message.IsUser))
        {
            // Claude Code ends its turns this way.
            messages[at] = messages[at].With("role", "user");
            target.Changes.Add(Field, "ended with a system message, which was sent as the user's");
        }

        if (at < 0 || messages[at] is not { IsAssistant: true } last || last.ToolCalls.MoveNext() || last.Json.Get("prefix").IsTrue())
        {
            return;
        }

        // Claude takes no prefill together with thinking or a schema, and none that ends in white space.
        if (target.Rules.Prefill != true || target.Reasons || target.Thinks || target.Schema.Exists())
        {
            messages.Add(Message.Create("user", CarryOn));
            target.Changes.Add(Field, "ended with an assistant message, which this model refuses, so a request to carry on was added");
        }
        else if (last.Parts().LastOrDefault().Value.Text() is [.., var end] && char.IsWhiteSpace(end))
        {
            messages[at] = WithoutFinalSpace(last);
            target.Changes.Add(Field, "ended with an assistant message, whose final white space was left out");
        }
    }

    // The parts are kept as they are, with their cache marks.
    private static Message WithoutFinalSpace(Message message)
    {
        if (message.Content.Text() is { } text)
        {
            return message.With("content", text.TrimEnd());
        }

        var parts = message.Content.Items().Select(part => part.Editable()).ToList();
        if (parts.FindLast(part => !string.IsNullOrWhiteSpace(part["text"]?.ToString())) is { } last)
        {
            last["text"] = last["text"]!.ToString().TrimEnd();
        }

        return message.With("content", parts.ToJsonArray());
    }
}
