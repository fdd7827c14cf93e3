using System.Text;
using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads the content of one answer. A whole block, the start of one and a delta have much the same form.</summary>
internal sealed class BedrockBlocks
{
    /// <summary>The reasoning since the last tool call, by the index of its block.</summary>
    private readonly SortedDictionary<int, Thought> _thoughts = [];

    public bool HasBegun { get; private set; }

    public Choice Read(JsonElement block, int index)
    {
        HasBegun = HasBegun || !block.IsBlank();
        var cited = block.Get("citationsContent");
        var fields = new ExtraFields();
        foreach (var citation in cited.Get("citations").Items().Append(block.Get("citation")).Where(citation => citation.Exists()))
        {
            fields.AddCitation(citation.Node());
        }

        if (block.HasOthers("text", "toolUse", "reasoningContent", "citationsContent", "citation"))
        {
            fields.AddBlock(block.Node());
        }

        return new()
        {
            Text = block.Get("text").Text() ?? string.Concat(cited.Get("content").Items().Select(part => part.Get("text").Text())),
            Reasoning = block.Get("reasoningContent").Exists() ? Think(block.Get("reasoningContent"), index) : null,
            ToolCalls = block.Get("toolUse").Exists() ? [Call(block.Get("toolUse"), index)] : [],
            SourceMessage = fields.Take(),
        };
    }

    private string? Think(JsonElement content, int index)
    {
        var piece = content.Get("reasoningText").Or(content);
        if (!_thoughts.TryGetValue(index, out var thought))
        {
            _thoughts[index] = thought = new();
        }

        thought.Text.Append(piece.Get("text").Text());
        thought.Signature.Append(piece.Get("signature").Text());
        thought.Redacted.Append(piece.Get("redactedContent").Text());
        return piece.Get("text").Text();
    }

    private ToolCall Call(JsonElement use, int index)
    {
        // In a stream the input follows as pieces of text.
        var input = use.Get("input");
        var arguments = input.Text() ?? (input.Exists() ? input.GetRawText() : "");
        if (use.Get("name").Text() is not { } name)
        {
            return new(index, null, null, arguments);
        }

        var state = _thoughts.Values.Select(thought => thought.ToReturn()).ToJsonArray();
        _thoughts.Clear();
        return new(index, use.Get("toolUseId").Text(), name, arguments) { ProviderState = state.Count == 0 ? null : state.ToJsonString() };
    }

    private sealed class Thought
    {
        public StringBuilder Text { get; } = new();
        public StringBuilder Signature { get; } = new();
        public StringBuilder Redacted { get; } = new();

        /// <summary>Null without a signature: such models do not want their reasoning back.</summary>
        public JsonObject? ToReturn() =>
            Redacted.Length > 0 ? new() { ["redactedContent"] = Redacted.ToString() }
            : Signature.Length > 0
                ? new()
                {
                    ["reasoningText"] = new JsonObject { ["text"] = Text.ToString(), ["signature"] = Signature.ToString() },
                }
            : null;
    }
}
