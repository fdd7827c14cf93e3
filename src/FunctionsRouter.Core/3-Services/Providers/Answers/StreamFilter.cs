using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers;

/// <summary>
/// Decides when each piece of a stream goes to the caller. Nothing goes before the first real output, so that another model
/// can still take over unseen, and the finish reason waits until the answer proves whole. What comes with either is kept for later.
/// </summary>
internal sealed class StreamFilter
{
    private readonly Dictionary<int, (FieldJoiner Choice, FieldJoiner Message)> _withFinish = [];
    private List<Reply> _held = [];
    private FieldJoiner? _unsent;
    private bool _hasBegun;

    /// <summary>The pieces to send now.</summary>
    public IReadOnlyList<Reply> Pass(Reply piece)
    {
        var shown = new List<Choice>(piece.Choices.Count);
        foreach (var choice in piece.Choices)
        {
            _hasBegun = _hasBegun || (choice with { Text = choice.Text?.Trim() }).HasOutput;
            if (choice.HasOutput || choice.FinishReason is null && HasFields(choice))
            {
                shown.Add(choice.FinishReason is null ? choice : choice with { FinishReason = null });
            }
            else if (choice.FinishReason is not null)
            {
                KeepForClosing(choice);
            }
        }

        if (shown.Count == 0 || _unsent is not null)
        {
            (_unsent ??= new(OwnFields.Completion)).Add(piece.Source);
        }

        // Claude's own events all go on, in order. The one that ends its answer waits, as a finish reason does.
        if (shown.Count == 0 && (!piece.NativeEvent.Exists() || piece.NativeMessage.Exists()))
        {
            return [];
        }

        piece = piece with { Choices = shown, Source = _unsent?.Joined() ?? piece.Source };
        _unsent = null;
        if (_hasBegun && _held.Count == 0)
        {
            return [piece];
        }

        _held.Add(piece);
        return _hasBegun ? Release() : [];
    }

    /// <summary>The pieces that were waiting for real output.</summary>
    public IReadOnlyList<Reply> Release()
    {
        (var held, _held) = (_held, []);
        return held;
    }

    /// <summary>Adds the fields that came with the finish reason, or after the last output.</summary>
    public Reply Complete(Reply closing) =>
        closing with
        {
            Source = _unsent?.Joined() ?? default,
            Choices =
            [
                .. closing.Choices.Select(choice =>
                    _withFinish.TryGetValue(choice.Index, out var kept)
                        ? choice with
                        {
                            Source = kept.Choice.Joined(),
                            SourceMessage = kept.Message.Joined(),
                        }
                        : choice
                ),
            ],
        };

    private static bool HasFields(Choice choice) =>
        choice.Source.HasOthers(OwnFields.Choice) || choice.SourceMessage.HasOthers(OwnFields.Message);

    private void KeepForClosing(Choice choice)
    {
        if (!_withFinish.TryGetValue(choice.Index, out var kept))
        {
            _withFinish[choice.Index] = kept = (new(OwnFields.Choice), new(OwnFields.Message, addsUp: true));
        }

        kept.Choice.Add(choice.Source);
        kept.Message.Add(choice.SourceMessage);
    }
}
