namespace FunctionsRouter.Core.Chat;

/// <summary>Refuses what no provider would accept, before any is paid to say so.</summary>
internal static class RequestChecks
{
    private const int MaxTags = 16;
    private static readonly string[] Roles = ["user", "assistant", "system", "developer", "tool", "function"];
    private static readonly (string Name, int Max)[] Counts =
    [
        ("max_tokens", 100_000_000),
        ("max_completion_tokens", 100_000_000),
        ("n", 128),
    ];
    private static readonly (string Name, int Max)[] Fractions = [("temperature", 2), ("top_p", 1)];

    public static Fault? FirstFault(ChatRequest request) => CheckMessages(request.Messages) ?? CheckParameters(request);

    private static Fault? CheckMessages(IReadOnlyList<Message> messages)
    {
        var saysSomething = false;
        for (var i = 0; i < messages.Count; i++)
        {
            if (CheckMessage(messages[i]) is { } fault)
            {
                return fault with { Path = $"messages[{i}]{fault.Path}" };
            }

            saysSomething = saysSomething || !messages[i].IsSystem && (messages[i].IsToolResult || HasContent(messages[i]));
        }

        return messages.Count == 0 ? new("messages", "must be a list of at least one message.")
            : saysSomething || messages.All(message => message.IsSystem && HasContent(message)) ? null
            : new("messages", "holds an empty prompt. Send some text, an image or a tool result.");
    }

    private static bool HasContent(Message message) =>
        message.Content.Raw().Length > 1000 || message.Parts().Any() || message.ToolCalls.MoveNext();

    private static Fault? CheckMessage(Message message)
    {
        var role = message.Role.Text();
        if (role is null || !Roles.Contains(role))
        {
            return message.Json.IsObject()
                ? new(".role", $"is not a known role. {Spelling.Suggest(role ?? "missing role", Roles)}")
                : new("", "must be an object with 'role' and 'content'.");
        }

        if (message.Content.Exists() && !message.Content.IsText() && !message.Content.IsArray())
        {
            return new(".content", "must be text or a list of parts.");
        }

        var index = 0;
        foreach (var item in message.Content.Items())
        {
            if (
                !item.Get("type").IsText()
                || ContentPart.From(item) is { Kind: PartKind.Text or PartKind.Image } part && !part.Value.IsText()
            )
            {
                return new(
                    $".content[{index}]",
                    "must be a part such as {\"type\": \"text\", \"text\": \"...\"} or {\"type\": \"image_url\", \"image_url\": {\"url\": \"...\"}}."
                );
            }

            index++;
        }

        if (
            message.Json.Get("tool_calls") is var calls
            && calls.Exists()
            && (!calls.IsArray() || calls.Items().Any(call => !call.Get("function").Or(call.Get("custom")).Get("name").IsText()))
        )
        {
            return new(".tool_calls", "must be a list of calls, each with an id and a function that has a name.");
        }

        return message.IsToolResult && !message.Json.Get("tool_call_id").IsText()
            ? new(".tool_call_id", "is required: the id of the call that this result answers.")
            : null;
    }

    private static Fault? CheckParameters(ChatRequest request)
    {
        foreach (var (name, max) in Counts)
        {
            if (request[name].Exists() && !(request[name].Count() is >= 1 and var count && count <= max))
            {
                return new(name, $"must be a whole number from 1 to {max}.");
            }
        }

        foreach (var (name, max) in Fractions)
        {
            if (request[name].Exists() && !(request[name].Number() is >= 0 and var number && number <= max))
            {
                return new(name, $"must be a number from 0 to {max}.");
            }
        }

        var tools = request["tools"];
        if (
            tools.Exists()
            && (
                !tools.IsArray()
                || tools
                    .Items()
                    .Any(tool => !tool.IsObject() || tool.Get("type").Is("function") && !tool.Get("function").Get("name").IsText())
            )
        )
        {
            return new("tools", "must be a list such as [{\"type\": \"function\", \"function\": {\"name\": \"...\"}}].");
        }

        return request.Options.Cache?.Tags is { } tags && (tags.Count > MaxTags || tags.Any(tag => tag.Length is 0 or > 100))
            ? new("cache.tags", $"may hold up to {MaxTags} tags of 1 to 100 characters.")
            : null;
    }
}
