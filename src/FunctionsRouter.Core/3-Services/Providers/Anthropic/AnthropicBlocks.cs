using System.Text;
using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads the content blocks of one answer. A block of an unstreamed answer starts and ends with no delta between.</summary>
internal sealed class AnthropicBlocks
{
    private static readonly string[] ReadFields = ["type", "text", "citations", "citation", "thinking", "signature", "partial_json"];

    private readonly List<JsonNode?> _thinkingBlocks = [];
    private readonly Dictionary<int, Block> _open = [];
    private readonly ExtraFields _fields = new();
    private int _characters;

    public bool HasBegun { get; private set; }

    /// <summary>The citations and further blocks that have ended since the last time.</summary>
    public JsonElement TakeFields() => _fields.Take();

    public Choice Start(JsonElement block, int? index)
    {
        HasBegun = true;
        _open[index ?? 0] = new(block, _characters);
        if (block.Get("type").Is("redacted_thinking"))
        {
            _thinkingBlocks.Add(block.Node());
        }

        if (!block.Get("type").Is("tool_use"))
        {
            return Read(block, _open[index ?? 0]);
        }

        var state = _thinkingBlocks.Count == 0 ? null : _thinkingBlocks.ToJsonArray().ToJsonString();
        _thinkingBlocks.Clear();

        // In a stream the input is empty here, and follows in pieces. A direct caller is the model itself, which goes without saying.
        var input = block.Get("input").Fields().MoveNext() ? block.Get("input").GetRawText() : "";
        var others = block.Get("caller").Get("type").Is("direct")
            ? ExtraFields.Others(block, "type", "id", "name", "input", "caller")
            : ExtraFields.Others(block, "type", "id", "name", "input");
        return new()
        {
            ToolCalls = [new(index, block.Get("id").Text(), block.Get("name").Text(), input) { ProviderState = state, Source = others }],
        };
    }

    public Choice Continue(JsonElement delta, int? index)
    {
        if (!_open.TryGetValue(index ?? 0, out var block))
        {
            _open[index ?? 0] = block = new(default, _characters);
        }

        var arguments = delta.Get("partial_json").Text();
        if (block.Type == "tool_use")
        {
            return new() { ToolCalls = string.IsNullOrEmpty(arguments) ? [] : [new(index, null, null, arguments)] };
        }

        block.Input.Append(arguments);
        block.Deltas.Add(block.IsKnown ? ExtraFields.Others(delta, ReadFields) : ExtraFields.Others(delta, "type", "partial_json"));
        return Read(delta, block);
    }

    public void End(int? index)
    {
        if (!_open.Remove(index ?? 0, out var block) || block.Type is "tool_use" or "redacted_thinking")
        {
            return;
        }

        if (block.Signature.Length > 0)
        {
            _thinkingBlocks.Add(
                new JsonObject
                {
                    ["type"] = "thinking",
                    ["thinking"] = block.Thinking.ToString(),
                    ["signature"] = block.Signature.ToString(),
                }
            );
        }

        // A citation supports the whole text of its block.
        foreach (var citation in block.Citations)
        {
            var placed = citation.Editable();
            (placed["start_index"], placed["end_index"]) = (block.Start, _characters);
            _fields.AddCitation(placed);
            _fields.AddLink(citation.Get("url").Text(), citation.Get("title").Text(), block.Start, _characters);
        }

        KeepUnread(block);
    }

    private Choice Read(JsonElement json, Block block)
    {
        if (!block.IsKnown)
        {
            return new();
        }

        var (text, thinking) = (json.Get("text").Text(), json.Get("thinking").Text());
        _characters += text?.EnumerateRunes().Count() ?? 0;
        block.Thinking.Append(thinking);
        block.Signature.Append(json.Get("signature").Text());
        block.Citations.AddRange(json.Get("citation").IsObject() ? [json.Get("citation")] : json.Get("citations").Items());
        return new() { Text = text, Reasoning = thinking };
    }

    // Anthropic's own tools and their results, and whatever else has no place in OpenAI's format.
    private void KeepUnread(Block block)
    {
        var deltas = block.Deltas.Joined();
        if (block.IsKnown && !deltas.Exists() && !block.Json.HasOthers(ReadFields))
        {
            return;
        }

        var whole = (block.IsKnown ? ExtraFields.Others(block.Json, ReadFields.AsSpan(1)) : block.Json).Editable();
        foreach (var field in deltas.Fields())
        {
            whole[field.Name] = field.Value.Node();
        }

        if (block.Input.Length > 0)
        {
            whole["input"] = JsonText.ParseOrNothing(block.Input.ToString()).Node() ?? block.Input.ToString();
        }

        _fields.AddBlock(whole);
    }

    /// <param name="Start">How many characters of text came before it.</param>
    private sealed record Block(JsonElement Json, int Start)
    {
        public string? Type { get; } = Json.Get("type").Text();

        public bool IsKnown => Type is null or "text" or "thinking";

        public StringBuilder Thinking { get; } = new();

        public StringBuilder Signature { get; } = new();

        public StringBuilder Input { get; } = new();

        public List<JsonElement> Citations { get; } = [];

        public FieldJoiner Deltas { get; } = new([], addsUp: true);
    }
}
