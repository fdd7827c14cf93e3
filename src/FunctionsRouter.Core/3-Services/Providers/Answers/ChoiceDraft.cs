using System.Text;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>One choice of an answer, as far as it has come.</summary>
internal sealed class ChoiceDraft(int index)
{
    private readonly StringBuilder _text = new();
    private readonly StringBuilder _reasoning = new();
    private readonly StringBuilder _refusal = new();
    private readonly List<ToolCallDraft> _calls = [];
    private readonly FieldJoiner _fields = new(OwnFields.Choice);
    private readonly FieldJoiner _messageFields = new(OwnFields.Message, addsUp: true);
    private string? _nativeFinishReason;
    private bool _hasWords;

    public string? FinishReason { get; private set; }

    public string Text => _text.ToString();

    public int Length => _text.Length + _reasoning.Length + _refusal.Length + _calls.Sum(call => call.Length);

    public bool HasReasoning => _reasoning.Length > 0;

    /// <summary>There is a call, a refusal, audio or an attachment.</summary>
    public bool HasMoreThanText { get; private set; }

    /// <summary>It stopped of its own accord, and has nothing but white space and reasoning.</summary>
    public bool IsEmpty =>
        !_hasWords
        && !HasMoreThanText
        && FinishReason is not (FinishReasons.Length or FinishReasons.ContentFilter)
        && !"stop_sequence".Equals(_nativeFinishReason, StringComparison.OrdinalIgnoreCase);

    public bool IsWithheld => FinishReason == FinishReasons.ContentFilter && _text.Length == 0 && !HasMoreThanText;

    /// <summary>The output limit excuses arguments that do not parse.</summary>
    public ToolCallDraft? MalformedCall => FinishReason == FinishReasons.Length ? null : _calls.Find(call => call.IsMalformed);

    // Gemini and Ollama report an ordinary stop after tool calls.
    private string? Finish => FinishReason == FinishReasons.Stop && _calls.Count > 0 ? FinishReasons.ToolCalls : FinishReason;

    /// <summary>Gives the piece as the caller should see it.</summary>
    public Choice Add(Choice piece, StateOwner owner, Random random)
    {
        _text.Append(piece.Text);
        _reasoning.Append(piece.Reasoning);
        _refusal.Append(piece.Refusal);
        _fields.Add(piece.Source);
        _messageFields.Add(piece.SourceMessage);
        _nativeFinishReason = piece.NativeFinishReason ?? _nativeFinishReason;
        _hasWords = _hasWords || !string.IsNullOrWhiteSpace(piece.Text);
        HasMoreThanText = HasMoreThanText || !piece.IsPlainText || piece.HasAttachments;
        FinishReason = piece.FinishReason ?? FinishReason;
        return piece with
        {
            NativeFinishReason = null,
            Text = OrNull(piece.Text),
            Reasoning = OrNull(piece.Reasoning),
            Refusal = OrNull(piece.Refusal),
            ToolCalls = piece.ToolCalls.Count == 0 ? piece.ToolCalls : JoinCalls(piece, owner, random),
        };
    }

    /// <summary>For an answer that is known to be complete, though the provider named no reason.</summary>
    public void AssumeStop() => FinishReason ??= FinishReasons.Stop;

    public Choice Closing() =>
        new()
        {
            Index = index,
            FinishReason = Finish,
            NativeFinishReason = _nativeFinishReason,
            ToolCalls = [.. _calls.Where(call => call.IsEmpty).Select(call => call.Closing())],
        };

    public Choice Whole() =>
        new()
        {
            Index = index,
            Text = _text.Length == 0 && (_calls.Count > 0 || _refusal.Length > 0) ? null : Text,
            Reasoning = OrNull(_reasoning.ToString()),
            Refusal = OrNull(_refusal.ToString()),
            ToolCalls = [.. _calls.Select(call => call.Whole())],
            FinishReason = Finish,
            NativeFinishReason = _nativeFinishReason,
            Source = _fields.Joined(),
            SourceMessage = _messageFields.Joined(),
        };

    private List<ToolCall> JoinCalls(Choice piece, StateOwner owner, Random random) =>
        [.. piece.ToolCalls.Select(call => ToolCallDraft.Join(_calls, call, owner, random)).OfType<ToolCall>()];

    private static string? OrNull(string? text) => string.IsNullOrEmpty(text) ? null : text;
}
