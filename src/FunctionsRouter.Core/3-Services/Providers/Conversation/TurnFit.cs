using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers.Conversation;

/// <summary>
/// Puts a conversation into the shape that a model takes. What happens to a message does not depend on those after it,
/// so the front is the same on every turn, and the provider's prompt cache holds.
/// </summary>
internal static class TurnFit
{
    private const string Field = "messages";

    /// <param name="instruction">Text of the router's, to follow the caller's system text.</param>
    public static List<Turn> Apply(TargetRequest target, IReadOnlyList<Message> messages, string? instruction)
    {
        var fitted = messages.Select(message => MessageFit.Apply(message, target)).ToList();
        if (target.Format is not null || target.Rules.EmptyMessages == false)
        {
            DropEmpty(fitted, target);
        }

        FitRoles(fitted, target);
        FitResults(fitted, target);
        fitted = target.Rules.UserAfterResults == false ? [.. AnsweringResults(fitted, target)] : fitted;
        EndingFit.Apply(fitted, target);
        if (instruction is not null)
        {
            fitted.Insert(fitted.TakeWhile(message => message.IsSystem).Count(), Message.Create("system", instruction));
        }

        var turns = Turn.ListFor(target, fitted);
        return target.Format is null ? turns : Turn.WithResultsAfterTheirCalls(turns, inCallOrder: false);
    }

    private static void DropEmpty(List<Message> messages, TargetRequest target)
    {
        bool IsEmpty(Message message) =>
            (message.IsAssistant || target.Format is not null && !message.IsToolResult)
            && message.IsBlank
            && !message.ToolCalls.MoveNext()
            && !message.Json.Get("function_call").Exists();

        if (messages.Exists(IsEmpty))
        {
            target.Changes.Add(Field, "was sent without its empty messages");

            // A format with cache marks skips such a message itself, and moves its mark to the one before.
            messages.RemoveAll(message => IsEmpty(message) && !(target.Format is { CacheMarks: true } && FieldFilter.HasMark(message)));
        }
    }

    private static void FitRoles(List<Message> messages, TargetRequest target)
    {
        var front = messages.TakeWhile(message => message.IsSystem).Count();
        for (var i = 0; i < messages.Count; i++)
        {
            // These formats keep system text apart, and refuse a conversation that is otherwise empty.
            var isTheQuestion = target.Format is not null && i == front - 1 && front == messages.Count;
            if (
                isTheQuestion
                || (target.Format is { SystemInFront: true } || target.Rules.LateSystem == false) && i > front && messages[i].IsSystem
            )
            {
                messages[i] = messages[i].With("role", "user");
                target.Changes.Add(
                    Field,
                    $"had {(isTheQuestion ? "only system text" : "a system message after its start")}, which was sent as the user's"
                );
            }
            else if (target.Format is null && target.Rules.DeveloperRole == false && messages[i].Role.Is("developer"))
            {
                messages[i] = messages[i].With("role", "system");
                target.Changes.Add("messages[].role", "was changed from developer to system");
            }
        }
    }

    private static void FitResults(List<Message> messages, TargetRequest target)
    {
        static bool HasRef(JsonElement json) =>
            json.Items().Any(HasRef) || json.Fields().Any(field => field.NameEquals("$ref") || HasRef(field.Value));

        for (var i = 0; target.Rules.RefsInResults == false && i < messages.Count; i++)
        {
            if (
                messages[i].IsToolResult
                && messages[i].Text() is var text
                && text.Contains("ref", StringComparison.Ordinal)
                && HasRef(JsonText.ParseOrNothing(text))
            )
            {
                messages[i] = messages[i].WithText(RouterJson.Serialize(new { result = text }));
                target.Changes.Add("messages[].content", "of a tool's result was sent as text: this model refuses a $ref key in it");
            }
        }
    }

    private static IEnumerable<Message> AnsweringResults(List<Message> messages, TargetRequest target)
    {
        foreach (var (at, message) in messages.Index())
        {
            if (at > 0 && messages[at - 1].IsToolResult && (message.IsUser || message.IsSystem))
            {
                target.Changes.Add(Field, "was given a short assistant message after a tool's result, which this model requires");
                yield return Message.Create("assistant", "I have the results.");
            }

            yield return message;
        }
    }
}
