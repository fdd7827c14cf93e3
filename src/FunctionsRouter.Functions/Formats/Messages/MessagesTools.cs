using FunctionsRouter.Core.State;

namespace FunctionsRouter.Functions.Formats.Messages;

/// <summary>Translates the tools of one Messages request to OpenAI's functions.</summary>
internal sealed class MessagesTools(TranslationNotes notes)
{
    // OpenAI's limits, which are lower than Anthropic's.
    private const int MaxTools = 128;
    private const int LongestName = 64;
    private const int DigestLength = 8;

    private readonly Dictionary<string, string> _longNames = [];

    /// <summary>The deferred tools that a search in the conversation has found.</summary>
    public HashSet<string> Found { get; } = [];

    /// <summary>Anthropic runs or defines such a tool, so no other model knows it.</summary>
    public static bool IsAnthropics(JsonElement tool) => tool.Get("type").Text() is not (null or "custom");

    public string NameForModel(JsonElement given)
    {
        var name = given.GetString()!;
        if (name.Length <= LongestName)
        {
            return name;
        }

        var shortened = $"{name.AsSpan(0, LongestName - DigestLength - 1)}_{Digest.Of(name, DigestLength)}";
        _longNames[shortened] = name;
        notes.Add("tools[].name", $"was shortened to {LongestName} characters");
        return shortened;
    }

    public string? NameForCaller(string? name) => _longNames.GetValueOrDefault(name ?? "") ?? name;

    /// <summary>Call it after the conversation has been read.</summary>
    public void Translate(JsonElement body, JsonObject chat)
    {
        var (given, choice) = (body.Get("tools"), body.Get("tool_choice"));
        var areTooMany = given.IsArray() && given.GetArrayLength() > MaxTools;
        var functions = given.Items().Select(tool => Function(tool, areTooMany)).ToJsonArray();
        var type = choice.Get("type").Text();
        var forced = given.Items().FirstOrDefault(tool => type == "tool" && tool.Get("name").Is(choice.Get("name").GetString()!));
        if (IsAnthropics(forced) || type == "any" && functions.Count == 0 && given.First().Exists())
        {
            notes.NeedsClaudeFor = "a forced call to one of Anthropic's own tools";
        }

        if (functions.Count == 0)
        {
            return;
        }

        chat["tools"] = functions;
        chat["tool_choice"] = type switch
        {
            "tool" => new JsonObject
            {
                ["type"] = "function",
                ["function"] = new JsonObject { ["name"] = NameForModel(choice.Get("name")) },
            },
            "any" => "required",
            _ => type,
        };

        // The AI SDK asks for structured output with this one tool. Its ban on parallel calls would rule out models for nothing.
        var asksForJson = functions.Count == 1 && given.First().Get("name").Is("json") && type is ("any" or "tool");
        if (choice.Get("disable_parallel_tool_use").IsTrue() && !asksForJson)
        {
            chat["parallel_tool_calls"] = false;
        }
    }

    private JsonObject? Function(JsonElement tool, bool areTooMany)
    {
        if (IsAnthropics(tool))
        {
            notes.LeaveOut($"tools[].{tool.Get("type")}", tool, "only Claude has that tool");
            return null;
        }

        if (areTooMany && tool.Get("defer_loading").IsTrue() && !Found.Contains(tool.Get("name").GetString()!))
        {
            notes.LeaveOut("tools[]", tool, $"there are over {MaxTools}, so deferred ones wait until a search finds them");
            return null;
        }

        notes.LeaveOutOthers("tools[].", tool, "type", "name", "description", "input_schema", "strict");
        var function = new JsonObject
        {
            ["name"] = NameForModel(tool.Get("name")),
            ["description"] = tool.Get("description").Node(),
            ["parameters"] = tool.Get("input_schema").Node(),
            ["strict"] = tool.Get("strict").IsTrue() ? true : null,
        };
        return new() { ["type"] = "function", ["function"] = function.Trimmed() };
    }
}
