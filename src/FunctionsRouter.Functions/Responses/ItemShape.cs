using FunctionsRouter.Core.Responses;

namespace FunctionsRouter.Functions.Responses;

/// <summary>Where one kind of output item keeps its text, and what its events are called.</summary>
/// <param name="Text">The name of the events that carry the text. Null if the item comes whole.</param>
/// <param name="Field">The field that holds the text.</param>
/// <param name="List">The item's list of parts, if it has one.</param>
/// <param name="Part">The name of the events that open and close a part.</param>
internal sealed record ItemShape(string Id, string? Text, string Field, string? List = null, string? Part = null)
{
    public string? IndexName { get; } = List is null ? null : $"{List}_index";

    public bool HasLogprobs => Text == "output_text";

    public static ItemShape Of(JsonElement item)
    {
        var id = item.Get("id").ToString();
        return item.Get("type").Text() switch
        {
            ItemTypes.Message when item.Get("content").First().Get("type").Is("refusal") => new(
                id,
                "refusal",
                "refusal",
                "content",
                "content_part"
            ),
            ItemTypes.Message => new(id, "output_text", "text", "content", "content_part"),
            ItemTypes.Reasoning when item.Get("summary").First().Exists() => new(
                id,
                "reasoning_summary_text",
                "text",
                "summary",
                "reasoning_summary_part"
            ),
            ItemTypes.FunctionCall => new(id, "function_call_arguments", "arguments"),
            ItemTypes.CustomCall => new(id, "custom_tool_call_input", "input"),
            _ => new(id, null, ""),
        };
    }

    /// <summary>The object that has <see cref="Field"/>.</summary>
    public JsonElement PartOf(JsonElement item) => List is null ? item : item.Get(List).First();

    /// <summary>The item as it is when it opens.</summary>
    public JsonObject Emptied(JsonElement item)
    {
        var empty = item.Editable();
        empty["status"] = "in_progress";
        if (Text is not null)
        {
            empty[List ?? Field] = List is null ? "" : new JsonArray();
        }

        return empty;
    }

    public JsonObject EmptiedPart(JsonElement item)
    {
        var empty = PartOf(item).Editable();
        empty[Field] = "";
        if (HasLogprobs)
        {
            empty["annotations"] = new JsonArray();
            empty["logprobs"] = new JsonArray();
        }

        return empty;
    }
}
