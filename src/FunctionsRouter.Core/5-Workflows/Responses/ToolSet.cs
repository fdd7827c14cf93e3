using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Responses;

/// <summary>Turns the tools of a request into functions, which every model with tools can call.</summary>
internal sealed class ToolSet(Adjustments changes)
{
    public const string Search = "tool_search";

    private static readonly JsonElement FreeText = JsonElement.Parse(
        """{"type":"object","properties":{"input":{"type":"string","description":"The tool's whole input, as plain text."}},"required":["input"]}"""
    );

    public ToolNames Names { get; } = new();

    /// <summary>The tools that only a model behind the Responses API has.</summary>
    public List<JsonElement> Hosted { get; } = [];

    public bool IsHostedForced { get; set; }

    public OrderedDictionary<string, JsonObject> Functions { get; } = [];

    /// <summary>Each tool of a list, with those of a namespace in its place.</summary>
    public static IEnumerable<(JsonElement Json, string? Space, string? About)> Flatten(JsonElement tools) =>
        tools
            .Items()
            .SelectMany(tool =>
                tool.Get("type").Is("namespace")
                    ? tool.Get("tools").Items().Select(inner => (inner, tool.Get("name").Text(), tool.Get("description").Text()))
                    : [(tool, null, null)]
            );

    public static RouterError? Check(JsonElement tools)
    {
        if (tools.Exists() && !tools.IsArray())
        {
            return Faults.At("tools", "must be a list.");
        }

        foreach (var (index, tool) in tools.Items().Index())
        {
            var parameters = tool.Get("parameters");
            var error = tool.Get("type").Text() switch
            {
                "function" when parameters.Exists() && !parameters.IsObject() => Faults.At("parameters", "must be a JSON schema."),
                "function" or "custom" => tool.Get("name").Is("") ? Faults.At("name", "is empty.") : Faults.NeedsText(tool, "name"),
                "namespace" => Faults.NeedsText(tool, "name") ?? Check(tool.Get("tools")),
                _ => Faults.NeedsText(tool, "type"),
            };
            if (error is not null)
            {
                return Faults.Under($"tools[{index}]", error);
            }
        }

        return null;
    }

    /// <param name="lists">The request's tools, then those that its items have loaded.</param>
    public void Add(IEnumerable<JsonElement> lists)
    {
        // A tool outside any namespace keeps its name, so those are named first.
        foreach (var (tool, space, about) in lists.SelectMany(Flatten).OrderBy(tool => tool.Space is not null))
        {
            var name = tool.Get("name").ToString();
            var description = Joined(about, tool.Get("description").Text());
            switch (tool.Get("type").ToString())
            {
                case "function":
                    Add(new(ItemTypes.FunctionCall, name, space), description, tool.Get("parameters"), tool.Get("strict").IsTrue());
                    break;
                case "custom":
                    changes.Add("tools[].custom", "was sent as a function with one text argument, and any grammar as its description");
                    Add(new(ItemTypes.CustomCall, name, space), Joined(description, Grammar(tool.Get("format"))), FreeText);
                    break;
                case Search when tool.Get("execution").Is("client"):
                    Add(new(ItemTypes.SearchCall, Search), description, tool.Get("parameters"));
                    break;
                case var hosted:
                    Hosted.Add(tool);
                    changes.LeftOut($"tools[].{hosted}", "this model does not have this hosted tool");
                    break;
            }
        }
    }

    private static string? Joined(string? first, string? second) =>
        string.IsNullOrEmpty(first) ? second
        : string.IsNullOrEmpty(second) ? first
        : $"{first}\n\n{second}";

    private static string? Grammar(JsonElement format) =>
        format.Get("definition").Text() is { } definition
            ? $"The input must follow this {format.Get("syntax")} grammar:\n{definition}"
            : null;

    private void Add(CallerTool tool, string? description, JsonElement parameters, bool isStrict = false)
    {
        var name = Names.For(tool.Namespace, tool.Name);
        var function = new JsonObject
        {
            ["name"] = name,
            ["description"] = description,
            ["parameters"] = parameters.Node(),
            ["strict"] = isStrict ? true : null,
        };
        if (tool.Namespace is null && name != tool.Name)
        {
            changes.Add("tools[].name", "was shortened for the model");
        }

        Names.ByFlatName[name] = tool;
        Functions[name] = new() { ["type"] = "function", ["function"] = function.Trimmed() };
    }
}
