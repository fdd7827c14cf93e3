using System.Text;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>
/// Joins the pieces of one answer, and decides whether it is whole. An unstreamed answer is a single piece,
/// so both forms get the same tool ids, arguments and finish reasons.
/// </summary>
internal sealed class AnswerAssembler(StateOwner owner, Random random, int choices = 1)
{
    private const int CharactersPerToken = 4;

    private readonly List<Draft> _drafts = new(1);
    private int _estimateAtReport;

    public TokenUsage? Usage { get; private set; }

    /// <summary>The provider's last report, with an estimate added for the output that it does not cover.</summary>
    public TokenUsage? UsageSoFar =>
        Usage is not null && EstimatedOutputTokens - (Usage.Output == 0 ? 0 : _estimateAtReport) is > 0 and var unreported
            ? Usage with
            {
                Output = Usage.Output + unreported,
                Estimated = true,
            }
            : Usage;

    public bool HasOutput { get; private set; }

    public bool IsPlainText { get; private set; } = true;

    public bool IsFinished => _drafts.Count > 0 && _drafts.TrueForAll(draft => draft.FinishReason is not null);

    public string Text => _drafts.Count > 0 ? _drafts[0].Text.ToString() : "";

    public int EstimatedOutputTokens => (_drafts.Sum(draft => draft.Length) + CharactersPerToken - 1) / CharactersPerToken;

    /// <summary>Gives the piece as the caller should see it. The finish reason is held back until the answer proves whole.</summary>
    public Reply Add(Reply piece)
    {
        var shown = new List<Choice>(piece.Choices.Count);
        foreach (var choice in piece.Choices)
        {
            if (choice.Index >= choices)
            {
                continue;
            }

            var draft = DraftAt(choice.Index);
            draft.Append(choice);
            if (choice.HasOutput || choice.SourceMessage.Get("annotations").First().Exists() || choices > 1 && HasOutput)
            {
                HasOutput = true;
                IsPlainText &= choice.IsPlainText;
                shown.Add(Show(choice, draft));
            }
        }

        if (piece.Usage is not null)
        {
            Usage = piece.Usage;
            _estimateAtReport = EstimatedOutputTokens;
        }

        return piece with
        {
            Choices = shown,
        };
    }

    /// <summary>Why this is not an answer, if it is not.</summary>
    public ProviderFailure? Judge()
    {
        if (_drafts.Count == 0)
        {
            return ProviderFailure.Broken("The provider sent no answer.");
        }

        if (!IsFinished)
        {
            return ProviderFailure.Broken("The answer ended without a finish reason, so it was cut off.");
        }

        if (_drafts.TrueForAll(draft => draft.IsWithheld))
        {
            return new(Outcome.ContentPolicy, "The provider's content filter withheld the answer.");
        }

        var uncut = _drafts.Where(draft => draft.FinishReason != FinishReasons.Length);
        var malformed = uncut.SelectMany(draft => draft.Calls).FirstOrDefault(call => call.IsMalformed);
        return malformed is null
            ? null
            : ProviderFailure.Broken($"The arguments of the call to '{malformed.Name}' are not one JSON object.");
    }

    /// <summary>The piece that ends a stream: finish reasons, and `{}` for calls that came without arguments.</summary>
    public Reply Closing() => new() { Choices = [.. _drafts.Select((draft, index) => draft.Closing(index))] };

    /// <param name="source">For an unstreamed answer, its JSON.</param>
    public Reply Whole(JsonElement source) =>
        new()
        {
            Source = source,
            Usage = Usage,
            Choices = [.. _drafts.Select((draft, index) => draft.Whole(index, keepsSource: source.Exists()))],
        };

    private Draft DraftAt(int index)
    {
        while (_drafts.Count <= index)
        {
            _drafts.Add(new());
        }

        return _drafts[index];
    }

    private Choice Show(Choice choice, Draft draft) =>
        choice with
        {
            FinishReason = null,
            Text = OrNull(choice.Text),
            Reasoning = OrNull(choice.Reasoning),
            ToolCalls = choice.ToolCalls.Count == 0 ? choice.ToolCalls : JoinCalls(choice, draft),
        };

    private List<ToolCall> JoinCalls(Choice choice, Draft draft) =>
        [.. choice.ToolCalls.Select(piece => ToolCallDraft.Join(draft.Calls, piece, owner, random)).OfType<ToolCall>()];

    private static string? OrNull(string? text) => string.IsNullOrEmpty(text) ? null : text;

    /// <summary>One choice, as far as it has come.</summary>
    private sealed class Draft
    {
        private readonly StringBuilder _reasoning = new();
        private string _refusal = "";
        private JsonElement _source;

        public StringBuilder Text { get; } = new();

        public List<ToolCallDraft> Calls { get; } = [];

        public string? FinishReason { get; private set; }

        public int Length => Text.Length + _reasoning.Length + Calls.Sum(call => call.Length);

        public bool IsWithheld => FinishReason == FinishReasons.ContentFilter && Text.Length == 0 && !HasCallOrRefusal;

        private bool HasCallOrRefusal => Calls.Count > 0 || _refusal.Length > 0;

        // Gemini and Ollama report an ordinary stop after tool calls.
        private string? Finish => FinishReason == FinishReasons.Stop && Calls.Count > 0 ? FinishReasons.ToolCalls : FinishReason;

        public void Append(Choice piece)
        {
            Text.Append(piece.Text);
            _reasoning.Append(piece.Reasoning);
            _refusal += piece.Refusal;
            FinishReason = piece.FinishReason ?? FinishReason;
            _source = piece.Source;
        }

        public Choice Closing(int index) =>
            new()
            {
                Index = index,
                FinishReason = Finish,
                ToolCalls = [.. Calls.Where(call => call.IsEmpty).Select(call => call.Closing())],
            };

        public Choice Whole(int index, bool keepsSource) =>
            new()
            {
                Index = index,
                Text = Text.Length == 0 && HasCallOrRefusal ? null : Text.ToString(),
                Reasoning = OrNull(_reasoning.ToString()),
                Refusal = OrNull(_refusal),
                ToolCalls = [.. Calls.Select(call => call.Whole())],
                FinishReason = Finish,
                Source = keepsSource ? _source : default,
            };
    }
}
