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

    private readonly List<ChoiceDraft> _drafts = new(1);
    private readonly FieldJoiner _fields = new(OwnFields.Completion);
    private TokenUsage? _usage;
    private int _estimateAtReport;
    private Reply _native = Reply.Nothing;

    public bool HasOutput { get; private set; }

    public bool SaysNothing => _drafts.TrueForAll(draft => draft.IsEmpty);

    public bool IsFinished => _drafts.Count > 0 && _drafts.TrueForAll(draft => draft.FinishReason is not null);

    /// <summary>The text so far, if there is one choice and it has nothing else that another model would have to carry on.</summary>
    public string? PlainText =>
        choices > 1 ? null
        : _drafts is [var only] ? (only.HasMoreThanText ? null : only.Text)
        : "";

    private int EstimatedOutputTokens => (_drafts.Sum(draft => draft.Length) + CharactersPerToken - 1) / CharactersPerToken;

    /// <summary>Gives the piece with its tool calls as the caller should see them.</summary>
    public Reply Add(Reply piece)
    {
        var added = new List<Choice>(piece.Choices.Count);
        foreach (var choice in piece.Choices)
        {
            if (choice.Index < choices)
            {
                HasOutput = HasOutput || choice.HasOutput;
                added.Add(DraftAt(choice.Index).Add(choice, owner, random));
            }
        }

        _fields.Add(piece.Source);
        _native = piece.NativeMessage.Exists() ? piece : _native;
        if (piece.Usage is not null)
        {
            _usage = piece.Usage;
            _estimateAtReport = EstimatedOutputTokens;
        }

        return piece with
        {
            Choices = added,
        };
    }

    /// <summary>For an answer that is known to be complete, though the provider named no finish reason.</summary>
    public void AssumeStop() => _drafts.ForEach(draft => draft.AssumeStop());

    /// <summary>Why this is not an answer, if it is not.</summary>
    /// <param name="mayBeEmpty">False where the model was asked something, and so has to say something.</param>
    public ProviderFailure? Judge(bool mayBeEmpty)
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

        if (!mayBeEmpty && _drafts.TrueForAll(IsEmpty))
        {
            return new(Outcome.EmptyAnswer, "The model ended its turn without an answer.");
        }

        return _drafts.Select(draft => draft.MalformedCall).FirstOrDefault(call => call is not null) is { } malformed
            ? ProviderFailure.Broken($"The arguments of the call to '{malformed.Name}' are not one JSON object.")
            : null;
    }

    /// <summary>What the provider reported, completed by estimates. Null if it reported nothing and <paramref name="isBilled"/> is false.</summary>
    public TokenUsage? Usage(int estimatedInput, bool isBilled)
    {
        if (_usage is null or { Total: 0 })
        {
            var known = _usage ?? new(0, 0) { ServiceTier = _fields.Joined().Get("service_tier").Text() };
            return isBilled || _usage is not null
                ? known with
                {
                    Input = estimatedInput,
                    Output = EstimatedOutputTokens,
                    Estimated = true,
                }
                : null;
        }

        if (IsFinished || _drafts.Count == 0)
        {
            return _usage;
        }

        // The stream was cut. Output may have followed the last report, and Perplexity's cost is zero until the end.
        var unreported = EstimatedOutputTokens - (_usage.Output == 0 ? 0 : _estimateAtReport);
        return _usage with
        {
            Output = _usage.Output + unreported,
            Estimated = _usage.Estimated || unreported > 0,
            ReportedCostUsd = _usage.ReportedCostUsd is 0 ? null : _usage.ReportedCostUsd,
        };
    }

    /// <summary>The piece that ends a stream: finish reasons, and `{}` for calls that came without arguments.</summary>
    public Reply Closing() => new() { Choices = [.. _drafts.Select(draft => draft.Closing())], NativeEvent = _native.NativeEvent };

    public Reply Whole() =>
        new()
        {
            Source = _fields.Joined(),
            Choices = [.. _drafts.Select(draft => draft.Whole())],
            NativeMessage = _native.NativeMessage,
        };

    // Servers of open models split one text into reasoning and answer, and at times file the answer under reasoning.
    private bool IsEmpty(ChoiceDraft draft) =>
        draft.IsEmpty && !(draft.HasReasoning && owner.Model.Provider.Kind is (ProviderKind.OpenAI or ProviderKind.Ollama));

    private ChoiceDraft DraftAt(int index)
    {
        while (_drafts.Count <= index)
        {
            _drafts.Add(new(_drafts.Count));
        }

        return _drafts[index];
    }
}
