using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Responses;

/// <summary>Translates `tool_choice`. Forcing a hosted tool leaves only the models that have it.</summary>
internal static class ToolChoice
{
    private const string Field = "tool_choice";

    /// <summary>Sets `tools` and `tool_choice` among a chat request's parameters.</summary>
    public static RouterError? Apply(RequestReader.Fields fields, ToolSet tools)
    {
        var choice = fields.Take(Field);
        var isList = choice.Get("type").Is("allowed_tools");
        var mode = isList ? choice.Get("mode") : choice;
        var allowed = isList ? choice.Get("tools").Items().SelectMany(tool => Named(tool, tools)).ToHashSet() : null;
        var offered = tools.Functions.Where(entry => allowed?.Contains(entry.Key) != false).Select(entry => entry.Value).ToJsonArray();
        if (!isList && choice.Get("type").Text() is { } type)
        {
            if (Named(choice, tools).FirstOrDefault() is not { } name)
            {
                tools.IsHostedForced = type is not ("function" or "custom") && tools.Hosted.Count > 0;
                return tools.IsHostedForced ? null : Faults.At(Field, "names a tool that is not among 'tools'.");
            }

            mode = RouterJson.Element(new { type = "function", function = new { name } });
        }
        else if (mode.Exists() && mode.Text() is not ("auto" or "none" or "required"))
        {
            return Faults.At(Field, """must be auto, none, required, or a tool such as {"type": "function", "name": "..."}.""");
        }

        if (offered.Count == 0)
        {
            fields.Take("parallel_tool_calls");
            tools.IsHostedForced = mode.Is("required") && tools.Hosted.Count > 0;
            return mode.Is("required") && !tools.IsHostedForced ? Faults.At(Field, "requires a tool, and none is offered.") : null;
        }

        fields.Rest["tools"] = RouterJson.Element(offered);
        if (mode.Exists())
        {
            fields.Rest[Field] = mode;
        }

        return null;
    }

    /// <summary>The flat names that a choice stands for. Without a namespace, it may mean a tool in any.</summary>
    private static IEnumerable<string> Named(JsonElement choice, ToolSet tools)
    {
        var (type, name, space) = (choice.Get("type").Text(), choice.Get("name").Text(), choice.Get("namespace").Text());
        bool IsMeant(CallerTool tool) =>
            type switch
            {
                "function" or "custom" => tool.Name == name && (space is null || tool.Namespace == space),
                "namespace" => tool.Namespace == name,
                _ => type == ToolSet.Search && tool.ItemType == ItemTypes.SearchCall,
            };

        return tools.Names.ByFlatName.Where(entry => IsMeant(entry.Value)).Select(entry => entry.Key);
    }
}
