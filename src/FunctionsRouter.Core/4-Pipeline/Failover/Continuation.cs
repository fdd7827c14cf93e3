using System.Text;
using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Failover;

/// <summary>One model's try at carrying on a text that was cut. Its output is held until it is clear that it does, and what it repeats is trimmed.</summary>
/// <param name="sent">The text that the caller has, which is more than white space.</param>
/// <param name="prefills">The model is given the text as the start of its own turn. Otherwise it must repeat the last words.</param>
internal sealed class Continuation(string sent, bool prefills, Func<string, int, int>? startOfValue = null)
{
    private const int ShortestRestart = 24;
    private const int FewestRestartWords = 2;

    // Providers that take a prefill refuse one that ends in white space.
    private readonly string _words = sent.TrimEnd();
    private readonly Anchor _anchor = new(sent.TrimEnd(), startOfValue);
    private readonly StringBuilder _added = new();
    private readonly List<Reply> _held = [];
    private string? _undecided = "";

    /// <summary>All the text that the caller has.</summary>
    public string Shown => sent + _added;

    /// <summary>Why the output does not carry the text on. The caller has seen none of it.</summary>
    public string? Problem { get; private set; }

    public ChatRequest Ask(ChatRequest request) =>
        prefills
            ? request.Append(Message.Create("assistant", _words))
            : request.Append(
                Message.Create("assistant", sent),
                Message.Create(
                    "user",
                    "Your answer was cut off. Repeat its last words exactly, then carry on from there. Do not start over, and do not mention the interruption. "
                        + $"Begin with these words, and put nothing before them:\n{_anchor.Text}"
                )
            );

    /// <summary>The pieces to show now.</summary>
    public IReadOnlyList<Reply> Take(Reply piece)
    {
        var choice = piece.First;
        if (Problem is not null)
        {
            return [];
        }

        if (_undecided is null)
        {
            _added.Append(choice.Text);
            return [piece];
        }

        // Log probabilities are left out with the text that they belong to.
        _undecided += choice.Text;
        if (choice.Reasoning is not null || !choice.IsPlainText || choice.SourceMessage.HasOthers(OwnFields.Message))
        {
            _held.Add(piece with { Choices = [choice with { Text = null, Source = default }] });
        }

        return Decide(isLast: !choice.IsPlainText);
    }

    /// <summary>The model has ended its turn. Gives the pieces still to show.</summary>
    public IReadOnlyList<Reply> End() => _undecided is null || Problem is not null ? [] : Decide(isLast: true);

    private List<Reply> Decide(bool isLast)
    {
        var next = _undecided!.TrimStart();

        // Models like to open a repetition with "...".
        var bare = next.TrimStart('.', '…').TrimStart();
        if (!isLast && (sent.Contains(next, StringComparison.Ordinal) || sent.Contains(bare, StringComparison.Ordinal)))
        {
            return [];
        }

        var repetition = _anchor.RepeatedIn(next) > 0 ? next : bare;
        var repeated = _anchor.RepeatedIn(repetition);
        var fresh = repeated > 0 ? repetition[repeated..] : _undecided;
        var opening = fresh.TrimStart();
        if (!isLast && opening.Length < ShortestRestart && sent.TrimStart().StartsWith(opening, StringComparison.Ordinal))
        {
            return [];
        }

        Problem = Judge(fresh, isAnchored: repeated > 0);
        if (Problem is not null)
        {
            return [];
        }

        _undecided = null;
        fresh = WithoutSpaceSent(fresh);
        _added.Append(fresh);

        // A tool call follows the text, and reasoning goes before it.
        List<Reply> text = fresh.Length == 0 ? [] : [Reply.Of(new() { Text = fresh })];
        return [.. _held.Where(piece => piece.First.IsPlainText), .. text, .. _held.Where(piece => !piece.First.IsPlainText)];
    }

    private string? Judge(string fresh, bool isAnchored)
    {
        if (_held.Exists(piece => piece.First.Refusal is not null))
        {
            return "It declined to carry on the answer that was cut.";
        }

        if (string.IsNullOrWhiteSpace(fresh))
        {
            var mayBeWhole =
                _words[^1] is '.' or '!' or '?' or '。'
                || isAnchored && !char.IsLetterOrDigit(_words[^1]) && _words[^1] is not (',' or ';' or '(' or '-');
            return mayBeWhole ? null : "It added nothing to the answer that was cut.";
        }

        var common = fresh.AsSpan().TrimStart();
        common = common[..common.CommonPrefixLength(sent.AsSpan().TrimStart())];
        var opensAsBefore = common.Length >= ShortestRestart || !isAnchored && common.Count(' ') >= FewestRestartWords;

        // A server that ignores the prefill opens a new sentence, with no space after the last word.
        var opensAnew =
            prefills
            && !isAnchored
            && char.IsUpper(fresh[0])
            && (char.IsLower(_words[^1]) || char.IsDigit(_words[^1]) || ",.!?:;)".Contains(_words[^1]));
        return opensAsBefore || opensAnew ? "It began the answer again, instead of carrying on from the cut."
            : isAnchored || prefills ? null
            : "It did not repeat the last words before the cut, so its text may be a different answer.";
    }

    // The caller already has the white space that the text was cut in.
    private string WithoutSpaceSent(string fresh) => fresh[fresh.AsSpan().CommonPrefixLength(sent.AsSpan(_words.Length))..];
}
