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

        if (messages.Count == 0)
        {
            return new("messages", "must be a list of at least one message.");
        }

        var hasPrompt = saysSomething || messages.All(message => message.IsSystem && HasContent(message));
        return hasPrompt ? null : new("messages", "holds an empty prompt. Send some text, an image or a tool result.");
    }

    private static bool HasContent(Message message) => !message.IsBlank || message.ToolCalls.MoveNext();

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
            if (!IsPart(item))
            {
                return new(
                    $".content[{index}]",
                    """must be a part such as {"type": "text", "text": "..."} or {"type": "image_url", "image_url": {"url": "..."}}."""
                );
            }

            index++;
        }

        var calls = message.Json.Get("tool_calls");
        if (calls.Exists() && !IsListOf(calls, IsToolCall))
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
            if (request[name].Exists() && !IsBetween(request[name].Count(), 1, max))
            {
                return new(name, $"must be a whole number from 1 to {max}.");
            }
        }

        foreach (var (name, max) in Fractions)
        {
            if (request[name].Exists() && !IsBetween(request[name].Number(), 0, max))
            {
                return new(name, $"must be a number from 0 to {max}.");
            }
        }

        var tools = request["tools"];
        if (tools.Exists() && !IsListOf(tools, IsTool))
        {
            return new("tools", """must be a list such as [{"type": "function", "function": {"name": "..."}}].""");
        }

        return request.Options.Cache?.Tags is { } tags && (tags.Count > MaxTags || tags.Any(tag => tag.Length is 0 or > 100))
            ? new("cache.tags", $"may hold up to {MaxTags} tags of 1 to 100 characters.")
            : null;
    }

    private static bool IsBetween(double? number, int min, int max) => number >= min && number <= max;

    private static bool IsListOf(JsonElement list, Func<JsonElement, bool> isItem) => list.IsArray() && list.Items().All(isItem);

    private static bool IsPart(JsonElement item)
    {
        var part = ContentPart.From(item);
        var needsText = part.Kind is PartKind.Text or PartKind.Image;
        return item.Get("type").IsText() && (!needsText || part.Value.IsText());
    }

    private static bool IsToolCall(JsonElement call) => call.Get("function").Or(call.Get("custom")).Get("name").IsText();

    private static bool IsTool(JsonElement tool) =>
        tool.IsObject() && (!tool.Get("type").Is("function") || tool.Get("function").Get("name").IsText());
}
