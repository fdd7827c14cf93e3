using System.Text;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Failover;

/// <summary>Has another model carry on a text that was cut, and trims what it repeats.</summary>
internal sealed class Continuation(string sent)
{
    private const int ShortestRestart = 24;
    private const int FewestRestartWords = 2;
    private const int ShortestUnspacedOverlap = 4;
    private const string Instruction =
        "Your answer was cut off. Repeat its last five words exactly, then carry on from there. Do not start over, and do not mention the interruption.";

    private readonly StringBuilder _shown = new(sent);
    private string? _undecided = "";

    /// <summary>All the text that the caller has.</summary>
    public string Shown => _shown.ToString();

    /// <summary>The new model began the answer again, in other words.</summary>
    public bool StartedOver { get; private set; }

    /// <summary>The new model has given nothing, though the text stops in the middle of a sentence.</summary>
    public bool LeftItCut => _undecided?.Trim() is "" && sent.TrimEnd() is not [.., '.' or '!' or '?' or '。'];

    // Providers that take a prefill refuse one that ends in white space, or comes with thinking.
    public ChatRequest RequestFor(Model model, ChatRequest request) =>
        Prefills(model) && !request["reasoning_effort"].Exists()
            ? request.Append(Message.Create("assistant", sent.TrimEnd()))
            : request.Append(Message.Create("assistant", sent), Message.Create("user", Instruction));

    /// <summary>Holds text back for as long as it might be a repetition. Null when there is nothing to show yet.</summary>
    public Reply? Trim(Reply piece, Model model)
    {
        var text = piece.First.Text;
        if (_undecided is null)
        {
            _shown.Append(text);
        }
        else
        {
            _undecided += text;
            text = piece.First.IsPlainText && sent.Contains(WithoutEllipsis(_undecided), StringComparison.Ordinal) ? null : Release(model);
        }

        var choice = piece.First with { Text = text };
        return choice.HasOutput && !StartedOver ? piece with { Choices = [choice] } : null;
    }

    /// <summary>Decides on the text held back, and gives the part of it that is new.</summary>
    public string Release(Model model)
    {
        if (_undecided is not { } held)
        {
            return "";
        }

        _undecided = null;
        var next = held.TrimStart();
        var repetition = Overlap(next) > 0 ? next : WithoutEllipsis(next);
        var overlap = Overlap(repetition);
        StartedOver = overlap == 0 && OpensAsBefore(next);

        // A chat model does not open with a space, so without an overlap two words would run together.
        var needsSpace =
            !Prefills(model)
            && held.Length > 0
            && IsSpacedScript(held[0])
            && (IsSpacedScript(sent[^1]) || sent[^1] is '.' or ',' or '!' or '?');
        var fresh =
            StartedOver ? ""
            : overlap > 0 ? repetition[overlap..]
            : char.IsWhiteSpace(sent[^1]) ? next
            : needsSpace ? " " + held
            : held;
        _shown.Append(fresh);
        return fresh;
    }

    /// <summary>The longest end of the sent text that <paramref name="next"/> begins with, counting from the start of a word.</summary>
    private int Overlap(string next)
    {
        for (var start = Math.Max(0, sent.Length - next.Length); start < sent.Length; start++)
        {
            var startsWord = start == 0 || char.IsWhiteSpace(sent[start - 1]);
            var isRepetition = startsWord || sent.Length - start >= ShortestUnspacedOverlap && !IsSpacedScript(sent[start - 1]);
            if (isRepetition && next.AsSpan().StartsWith(sent.AsSpan(start)))
            {
                return sent.Length - start;
            }
        }

        return 0;
    }

    private bool OpensAsBefore(string next)
    {
        var common = next.AsSpan(0, next.AsSpan().CommonPrefixLength(sent.TrimStart()));
        return common.Length >= ShortestRestart || common.Count(' ') >= FewestRestartWords;
    }

    // Models like to open a repetition with "...".
    private static string WithoutEllipsis(string text) => text.TrimStart().TrimStart('.', '…').TrimStart();

    private static bool Prefills(Model model) => model.Rules.Prefill == true;

    // Thai begins at U+0E00, and the other scripts without spaces come after it.
    private static bool IsSpacedScript(char c) => char.IsLetterOrDigit(c) && c < '\u0E00';
}
