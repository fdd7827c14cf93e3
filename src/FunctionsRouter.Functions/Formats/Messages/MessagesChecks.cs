namespace FunctionsRouter.Functions.Formats.Messages;

/// <summary>Refuses a malformed Messages request, naming the field in Anthropic's terms. Types and fields that it does not know pass.</summary>
internal static class MessagesChecks
{
    private static readonly Dictionary<string, string[]> RequiredTexts = new()
    {
        ["text"] = ["text"],
        ["tool_use"] = ["id", "name"],
        ["tool_result"] = ["tool_use_id"],
        ["base64"] = ["media_type", "data"],
        ["url"] = ["url"],
    };

    public static Fault? FirstFault(JsonElement body, bool generates) =>
        CheckMessages(body.Get("messages"))
        ?? (generates && !body.Get("max_tokens").Exists() ? new Fault("max_tokens", "is required.") : null)
        ?? CheckOptional(body, "system", CheckContent)
        ?? CheckOptional(body, "tools", tools => CheckList(tools, CheckTool))
        ?? CheckOptional(body, "tool_choice", choice => CheckToolChoice(choice) ?? CheckOffered(choice, body.Get("tools")))
        ?? CheckOptional(body, "stop_sequences", stops => CheckList(stops, stop => stop.IsText() ? null : new("", "must be text.")))
        ?? CheckOptional(body, "thinking", CheckThinking)
        ?? CheckOptional(body, "top_k", count => count.Count() is null ? new("", "must be a whole number.") : null)
        ?? CheckOptional(body, "metadata", CheckObject)
        ?? CheckOptional(
            body,
            "output_config",
            config =>
                CheckObject(config)
                ?? (config.Get("effort").Exists() && !config.Get("effort").IsText() ? new Fault(".effort", "must be text.") : null)
                ?? CheckOptional(config, "format", CheckFormat, ".")
        )
        ?? CheckOptional(body, "output_format", CheckFormat);

    private static Fault? CheckMessages(JsonElement messages) =>
        Under(
            "messages",
            messages.IsArray() && messages.GetArrayLength() > 0
                ? CheckList(messages, CheckMessage)
                : new("", "must be a list of at least one message.")
        );

    private static Fault? CheckMessage(JsonElement message) =>
        !message.IsObject() ? new("", "must be an object with 'role' and 'content'.")
        : message.Get("role").Text() is not ("user" or "assistant" or "system") ? new(".role", "must be 'user' or 'assistant'.")
        : message.Get("role").Is("system") ? CheckOptional(message, "content", CheckContent, ".")
        : Under(".content", CheckContent(message.Get("content")));

    private static Fault? CheckContent(JsonElement content) =>
        content.IsText() ? null
        : content.IsArray() ? CheckList(content, CheckBlock)
        : new("", "must be text or a list of blocks.");

    private static Fault? CheckBlock(JsonElement block) =>
        CheckTyped(block)
        ?? block.Get("type").Text() switch
        {
            "tool_use" => Under(".input", CheckObject(block.Get("input"))),
            "tool_result" => CheckOptional(block, "content", CheckContent, "."),
            "image" or "document" => Under(".source", CheckSource(block.Get("source"))),
            _ => null,
        };

    private static Fault? CheckSource(JsonElement source) =>
        source.Get("type").Is("text") ? CheckTexts(source, "data") : CheckTyped(source);

    private static Fault? CheckTyped(JsonElement json) =>
        CheckTexts(json, "type") ?? CheckTexts(json, RequiredTexts.GetValueOrDefault(json.Get("type").GetString()!, []));

    private static Fault? CheckTool(JsonElement tool) =>
        MessagesTools.IsAnthropics(tool) ? null : CheckTexts(tool, "name") ?? Under(".input_schema", CheckObject(tool.Get("input_schema")));

    private static Fault? CheckToolChoice(JsonElement choice) =>
        choice.Get("type").Text() switch
        {
            "auto" or "any" or "none" => null,
            "tool" => CheckTexts(choice, "name"),
            _ => new("", "must be an object whose 'type' is 'auto', 'any', 'tool' or 'none'."),
        };

    // One of Anthropic's own tools may stand for several, whose names are not known here.
    private static Fault? CheckOffered(JsonElement choice, JsonElement tools) =>
        choice.Get("type").Text() switch
        {
            "any" when !tools.First().Exists() => new("", "requires a tool, and 'tools' has none."),
            "tool"
                when !tools.Items().Any(tool => MessagesTools.IsAnthropics(tool) || tool.Get("name").Is(choice.Get("name").GetString()!)) =>
                new(".name", "names a tool that is not among 'tools'."),
            _ => null,
        };

    private static Fault? CheckThinking(JsonElement thinking) =>
        thinking.Get("type").Is("enabled") && thinking.Get("budget_tokens").Count() is null
            ? new(".budget_tokens", "must be a whole number.")
            : CheckTexts(thinking, "type");

    private static Fault? CheckFormat(JsonElement format) =>
        CheckTexts(format, "type") ?? (format.Get("type").Is("json_schema") ? Under(".schema", CheckObject(format.Get("schema"))) : null);

    private static Fault? CheckObject(JsonElement json) => json.IsObject() ? null : new("", "must be an object.");

    private static Fault? CheckTexts(JsonElement json, params string[] names) =>
        CheckObject(json)
        ?? (
            Array.Find(names, name => !json.Get(name).IsText()) is { } missing ? new($".{missing}", "is required, and must be text.") : null
        );

    private static Fault? CheckList(JsonElement list, Func<JsonElement, Fault?> check)
    {
        foreach (var (index, item) in list.Items().Index())
        {
            if (check(item) is { } fault)
            {
                return Under($"[{index}]", fault);
            }
        }

        return list.IsArray() ? null : new("", "must be a list.");
    }

    private static Fault? CheckOptional(JsonElement json, string name, Func<JsonElement, Fault?> check, string separator = "") =>
        json.Get(name).Exists() && check(json.Get(name)) is { } fault ? Under(separator + name, fault) : null;

    private static Fault? Under(string path, Fault? fault) => fault is null ? null : fault with { Path = path + fault.Path };
}
