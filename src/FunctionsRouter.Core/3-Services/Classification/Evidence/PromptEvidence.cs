using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Classification.Evidence;

/// <summary>One reading of a prompt, shared by the patterns, the trained models and `learned`.</summary>
internal sealed class PromptEvidence
{
    /// <summary>The most characters that are read, however long the prompt.</summary>
    public const int Length = 1800;

    public PromptEvidence(string prompt)
    {
        Text = Token.WithoutLooseAccents(Excerpt.Of(prompt, Length).Trim());
        Folded = Token.Fold(Text);
        Tokens = Token.Split(Folded);
        Instruction = InstructionSpan.In(Folded);
        Hits = Lexicon.Find(Folded, Tokens, Instruction);
        Shape = Evidence.Shape.Of(Folded);
    }

    public string Text { get; }

    public string Folded { get; }

    public List<Token> Tokens { get; }

    public InstructionSpan Instruction { get; }

    public List<PhraseHit> Hits { get; }

    public float[] Shape { get; }

    public List<TextFeature> Features => field ??= TextFeature.In(this);

    /// <summary>"Yes", "go on" or "shorter": it means something only together with what came before.</summary>
    public bool IsFollowUp
    {
        get
        {
            if (Text.Length > 120 || Hits.Exists(hit => hit.Group.Weight >= 4) || Shape[Evidence.Shape.Formula] > 0)
            {
                return false;
            }

            var words = Tokens.Count(token => token.IsWord);
            return words <= 3 || words <= 14 && Hits.Exists(hit => hit.Group.Name == Lexicon.FollowUpGroup);
        }
    }

    /// <summary>The phrases that speak for <paramref name="type"/>, strongest first, as the caller wrote them.</summary>
    public string Cues(string type)
    {
        var own = Hits.FindAll(hit => hit.Group.Type == type);
        own.Sort(static (a, b) => (a.Place, -a.Group.Weight, a.Span.Start.Value).CompareTo((b.Place, -b.Group.Weight, b.Span.Start.Value)));
        var cues = new List<string>(3);
        for (var i = 0; i < own.Count && cues.Count < 3; i++)
        {
            var cue = Spelling.Shorten(Text[own[i].Span], 30);
            if (!cues.Contains(cue))
            {
                cues.Add(cue);
            }
        }

        return cues.Count == 0 ? "" : $"'{string.Join("', '", cues.ToArray())}'";
    }
}
