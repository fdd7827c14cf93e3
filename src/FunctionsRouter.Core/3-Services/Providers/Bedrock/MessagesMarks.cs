using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers;

/// <summary>
/// The cache marks of a request that came in Anthropic's format. Its translation has none, so each is found again by what it stood on:
/// a text, a file's bytes, a tool's name or a call's id.
/// </summary>
internal sealed class MessagesMarks
{
    private const string Field = BedrockCachePoints.Field;

    private readonly Dictionary<(string Kind, string? Value), JsonElement> _marks = [];

    /// <param name="body">Undefined for a request in another format.</param>
    public MessagesMarks(JsonElement body)
    {
        OnRequest = body.Get(Field);
        OnSystem = body.Get("system").Items().LastOrDefault(IsMarked).Get(Field);
        foreach (var tool in body.Get("tools").Items().Where(IsMarked))
        {
            _marks[("toolSpec", tool.Get("name").Text())] = tool.Get(Field);
        }

        foreach (var block in body.Get("messages").Items().SelectMany(message => message.Get("content").Items()))
        {
            if (block.Get("content").Items().Append(block).LastOrDefault(IsMarked).Get(Field) is var mark && mark.Exists())
            {
                _marks[NameOf(block)] = mark;
            }
        }
    }

    public JsonElement OnRequest { get; }

    /// <summary>The system text is translated as one, so it has one mark.</summary>
    public JsonElement OnSystem { get; }

    /// <summary>The request without its notes that the marks were left out.</summary>
    public static NativeRequest Carried(NativeRequest request) =>
        request with
        {
            Changes = [.. request.Changes.Where(change => !change.Field.EndsWith(Field, StringComparison.Ordinal))],
        };

    /// <summary>The mark for one of Converse's blocks, if any.</summary>
    public JsonElement On(JsonObject block)
    {
        if (_marks.Count == 0)
        {
            return default;
        }

        var (kind, inner) = block.GetAt(0);
        var value = inner is JsonObject fields ? fields["toolUseId"] ?? fields["source"]?["bytes"] ?? fields["name"] : inner;
        return _marks.GetValueOrDefault((kind, value?.ToString()));
    }

    private static bool IsMarked(JsonElement json) => json.Get(Field).Exists();

    private static (string, string?) NameOf(JsonElement block) =>
        (block.Get("type").Text(), block.Get("source")) switch
        {
            ("tool_use", _) => ("toolUse", ToolCallIds.Bare(block.Get("id").ToString())),
            ("tool_result", _) => ("toolResult", ToolCallIds.Bare(block.Get("tool_use_id").ToString())),
            ({ } media, var source) when source.Get("type").Is("base64") => (media, source.Get("data").Text()),
            (_, var source) => ("text", block.Get("text").Or(source.Get("data")).Text()),
        };
}
