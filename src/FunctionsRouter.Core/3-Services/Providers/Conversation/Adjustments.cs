namespace FunctionsRouter.Core.Providers.Conversation;

/// <summary>What was changed in a request for one model. A sentence names its field, and never quotes a prompt.</summary>
internal sealed class Adjustments
{
    private const int MaxSentences = 50;

    private List<string>? _sentences;

    public IReadOnlyList<string> Sentences => _sentences ?? (IReadOnlyList<string>)[];

    public void LeftOut(string field, string why = "this model does not take it") => Add(field, $"was left out: {why}");

    public void Add(string field, string change) => Tell($"'{Spelling.Shorten(field)}' {change}.");

    public void Tell(string sentence)
    {
        _sentences ??= [];
        sentence = _sentences.Count < MaxSentences ? sentence : "More fields were changed than are listed.";
        if (!_sentences.Contains(sentence))
        {
            _sentences.Add(sentence);
        }
    }
}
