using System.Text;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Failover;

namespace FunctionsRouter.Core.Providers;

/// <summary>
/// Joins the pieces of one answer, and decides whether it is whole. An unstreamed answer is a single piece,
/// so both forms get the same tool ids, arguments and finish reasons.
/// </summary>
internal sealed class AnswerAssembler(Provider provider, Random random, int choices = 1)
{
    private readonly List<Draft> _drafts = new(1);

    public TokenUsage? Usage { get; private set; }

    public bool HasOutput { get; private set; }

    public bool IsPlainText { get; private set; } = true;

    public bool IsFinished => _drafts.Count > 0 && _drafts.TrueForAll(draft => draft.FinishReason is not null);

    public string Text => _drafts.Count > 0 ? _drafts[0].Text.ToString() : "";

    public int EstimatedOutputTokens =>
        (_drafts.Sum(draft => draft.Text.Length + draft.Reasoning.Length + draft.Calls.Sum(call => call.Arguments.Length)) + 3) / 4;

    /// <summary>Gives the piece as the caller should see it. The finish reason is held back until the answer proves whole.</summary>
    public Reply Add(Reply piece)
    {
        Usage = piece.Usage ?? Usage;
        var shown = new List<Choice>(piece.Choices.Count);
        foreach (var choice in piece.Choices)
        {
            if (choice.Index >= choices)
            {
                continue;
            }

            while (_drafts.Count <= choice.Index)
            {
                _drafts.Add(new());
            }

            var draft = _drafts[choice.Index];
            draft.Text.Append(choice.Text);
            draft.Reasoning.Append(choice.Reasoning);
            draft.Refusal += choice.Refusal;
            draft.FinishReason = choice.FinishReason ?? draft.FinishReason;
            draft.Source = choice.Source;
            if (choice.HasOutput || choice.SourceMessage.Get("annotations").First().Exists() || choices > 1 && HasOutput)
            {
                HasOutput = true;
                IsPlainText &= choice.IsPlainText;
                var calls =
                    choice.ToolCalls.Count == 0
                        ? choice.ToolCalls
                        : [.. choice.ToolCalls.Select(call => Add(draft.Calls, call)).OfType<ToolCall>()];
                shown.Add(
                    choice with
                    {
                        FinishReason = null,
                        Text = OrNull(choice.Text),
                        Reasoning = OrNull(choice.Reasoning),
                        ToolCalls = calls,
                    }
                );
            }
        }

        return piece with
        {
            Choices = shown,
        };
    }

    /// <summary>Why this is not an answer, if it is not.</summary>
    public ProviderFailure? Judge()
    {
        if (!IsFinished)
        {
            return ProviderFailure.Broken(
                _drafts.Count == 0 ? "The provider sent no answer." : "The answer ended without a finish reason, so it was cut off."
            );
        }

        if (
            _drafts.TrueForAll(draft =>
                draft is { FinishReason: FinishReasons.ContentFilter, Text.Length: 0, Calls.Count: 0, Refusal.Length: 0 }
            )
        )
        {
            return new(Outcome.ContentPolicy, "The provider's content filter withheld the answer.");
        }

        var malformed = _drafts
            .Where(draft => draft.FinishReason != FinishReasons.Length)
            .SelectMany(draft => draft.Calls)
            .FirstOrDefault(call =>
                !call.IsEmpty && !call.First.IsCustom && !JsonText.ParseOrNothing(call.Arguments.ToString()).IsObject()
            );
        return malformed is null
            ? null
            : ProviderFailure.Broken($"The arguments of the call to '{malformed.First.Name}' are not one JSON object.");
    }

    /// <summary>The piece that ends a stream: finish reasons, and `{}` for calls that came without arguments.</summary>
    public Reply Closing() =>
        new()
        {
            Choices =
            [
                .. _drafts.Select(
                    (draft, index) =>
                        new Choice
                        {
                            Index = index,
                            FinishReason = draft.Finish,
                            ToolCalls =
                            [
                                .. draft.Calls.Where(call => call.IsEmpty).Select(call => new ToolCall(call.First.Index, null, null, "{}")),
                            ],
                        }
                ),
            ],
        };

    /// <param name="source">For an unstreamed answer, its JSON.</param>
    public Reply Whole(JsonElement source) =>
        new()
        {
            Source = source,
            Usage = Usage,
            Choices =
            [
                .. _drafts.Select(
                    (draft, index) =>
                        new Choice
                        {
                            Index = index,
                            Text = draft.Text.Length > 0 || draft is { Calls.Count: 0, Refusal.Length: 0 } ? draft.Text.ToString() : null,
                            Reasoning = OrNull(draft.Reasoning.ToString()),
                            Refusal = OrNull(draft.Refusal),
                            ToolCalls =
                            [
                                .. draft.Calls.Select(call =>
                                    call.First with
                                    {
                                        Arguments = call.IsEmpty ? "{}" : call.Arguments.ToString(),
                                    }
                                ),
                            ],
                            FinishReason = draft.Finish,
                            Source = source.Exists() ? draft.Source : default,
                        }
                ),
            ],
        };

    // Providers number calls among other blocks, give them all one index, or none. Callers get 0, 1, 2.
    private ToolCall? Add(List<CallDraft> calls, ToolCall piece)
    {
        var known = calls.FindLast(call => piece.Index is null || call.ProviderIndex == piece.Index);
        var sameCall = string.IsNullOrEmpty(piece.Id) ? piece.Index is not null : piece.Id == known?.ProviderId && piece.Index is not null;
        if (string.IsNullOrEmpty(piece.Name) || known is not null && sameCall)
        {
            known?.Arguments.Append(piece.Arguments);
            return known is null ? null : new(known.First.Index, null, null, piece.Arguments) { IsCustom = known.First.IsCustom };
        }

        var usable = !string.IsNullOrEmpty(piece.Id) && !calls.Exists(call => call.ProviderId == piece.Id);
        var id = ToolCallIds.Pack(usable ? piece.Id! : $"call_{random.GetHexString(24, lowercase: true)}", provider, piece.ProviderState);
        var first = piece with
        {
            Index = calls.Count,
            Id = id,
            Arguments = piece.Arguments == "null" ? "" : piece.Arguments,
            ProviderState = null,
        };
        calls.Add(new(piece.Index, piece.Id, first, new(first.Arguments)));
        return first;
    }

    private static string? OrNull(string? text) => string.IsNullOrEmpty(text) ? null : text;

    private sealed record CallDraft(int? ProviderIndex, string? ProviderId, ToolCall First, StringBuilder Arguments)
    {
        public bool IsEmpty => !First.IsCustom && string.IsNullOrWhiteSpace(Arguments.ToString());
    }

    private sealed class Draft
    {
        public StringBuilder Text { get; } = new();

        public StringBuilder Reasoning { get; } = new();

        public List<CallDraft> Calls { get; } = [];

        public string Refusal { get; set; } = "";

        public string? FinishReason { get; set; }

        public JsonElement Source { get; set; }

        // Gemini and Ollama report an ordinary stop after tool calls.
        public string? Finish => FinishReason == FinishReasons.Stop && Calls.Count > 0 ? FinishReasons.ToolCalls : FinishReason;
    }
}
