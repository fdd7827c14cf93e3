using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Responses;

/// <summary>Keeps what a model that is called through the Responses API takes as the caller wrote it.</summary>
internal static class OriginalReader
{
    private const int BytesPerImage = 3 * PromptSize.TokensPerImage;

    private static readonly string[] Kept =
    [
        "instructions",
        "tools",
        "tool_choice",
        "parallel_tool_calls",
        "include",
        "reasoning",
        "text",
        "context_management",
        ResponsesOriginal.MaxToolCalls,
    ];

    public static ResponsesOriginal Read(JsonElement body, List<JsonElement> items, JsonElement messages, ToolSet tools, bool compacts)
    {
        // A client may send again what `previous_response_id` has restored.
        var seen = new HashSet<string>();
        items = Compaction
            .ForModel(items, compacts)
            .FindAll(item => item.Get("id").Text() is not { } id || ResponseId.OfItem(id) is null || seen.Add(id));
        var fields = Kept.Where(name => body.Get(name).Exists()).ToDictionary(name => name, name => body.Get(name));
        if (compacts)
        {
            fields["tool_choice"] = RouterJson.Element("none");
        }

        return new(fields, items, messages)
        {
            HostedTools = tools.Hosted,
            ForcesHostedTool = tools.IsHostedForced,
            UntranslatedBytes = tools.Hosted.Sum(tool => (long)tool.Raw().Length) + items.Sum(UntranslatedBytes),
        };
    }

    private static long UntranslatedBytes(JsonElement item) =>
        ItemTypes.Of(item) switch
        {
            ItemTypes.Message or ItemTypes.FunctionCall or ItemTypes.FunctionOutput or ItemTypes.CustomCall or ItemTypes.CustomOutput => 0,
            ItemTypes.SearchCall or ItemTypes.SearchOutput or ItemTypes.MoreTools => 0,
            ItemTypes.Reasoning => item.Get(ItemSeal.Content).IsText() ? item.Get(ItemSeal.Content).Raw().Length : 0,
            ItemTypes.Image or "computer_call_output" => BytesPerImage,
            _ => item.Raw().Length,
        };
}
