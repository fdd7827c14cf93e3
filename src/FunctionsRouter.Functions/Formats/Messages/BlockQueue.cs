using System.Text;
using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Functions.Formats.Messages;

/// <summary>
/// Turns the pieces of a chat answer into blocks. A block must end before the next begins, and other formats interleave their calls,
/// so what arrives while a call's arguments are incomplete waits for them.
/// </summary>
internal sealed class BlockQueue(BlockEvents blocks, MessageWriter writer)
{
    private readonly List<Pending> _queue = [];
    private string _space = "";

    public void Add(Choice piece)
    {
        if (writer.ShowsThinking && !string.IsNullOrEmpty(piece.Reasoning))
        {
            AddText("thinking", piece.Reasoning);
        }

        // White space alone starts no block, since Claude would refuse that block when the conversation comes to it.
        var text = _space + piece.Text + piece.Refusal;
        _space = blocks.Open != "text" && string.IsNullOrWhiteSpace(text) ? text : "";
        if (text.Length > _space.Length)
        {
            AddText("text", text);
        }

        foreach (var call in piece.ToolCalls)
        {
            if (call.Id is not null)
            {
                _queue.Add(new("tool_use", call));
            }

            _queue.Find(pending => pending.Call is { } opening && opening.Index == call.Index)?.Text.Append(call.Arguments);
        }

        Send(isLast: false);
    }

    public void End()
    {
        Send(isLast: true);
        blocks.Stop();
    }

    private void AddText(string type, string text)
    {
        if (_queue is not [.., var last] || last.Type != type)
        {
            _queue.Add(last = new(type, null));
        }

        last.Text.Append(text);
    }

    private void Send(bool isLast)
    {
        while (_queue is [var first, ..])
        {
            if (first.Call is null ? blocks.Open != first.Type : first.Sent is null)
            {
                blocks.Start(
                    first.Call is { } call ? writer.CallBlock(call, default)
                    : first.Type == "text" ? MessageWriter.TextBlock("")
                    : MessageWriter.ThinkingBlock("")
                );
            }

            var sent = first.Sent ?? 0;
            first.Sent = first.Text.Length;
            if (first.Text.Length > sent)
            {
                blocks.Add(first.Text.ToString(sent, first.Text.Length - sent));
                first.IsWhole = null;
            }

            if (first.Call is not null && !isLast && (_queue.Count == 1 || !(first.IsWhole ??= IsObject(first.Text))))
            {
                return;
            }

            _queue.RemoveAt(0);
        }
    }

    private static bool IsObject(StringBuilder text) =>
        text.Length > 0 && text[^1] is ('}' or ' ' or '\n') && JsonText.ParseOrNothing(text.ToString()).IsObject();

    private sealed record Pending(string Type, ToolCall? Call)
    {
        public StringBuilder Text { get; } = new();

        /// <summary>How much of the text has been written. Null until the block has started.</summary>
        public int? Sent { get; set; }

        public bool? IsWhole { get; set; }
    }
}
