using FunctionsRouter.Core.Classification.Evidence;
using FunctionsRouter.Core.Classification.Trained;

namespace FunctionsRouter.Core.Classification.Difficulty;

/// <summary>How weak and strong models scored on a prompt, each from 0 to 1.</summary>
internal readonly record struct ModelScores(double Weak, double Strong)
{
    public double Failure => 1 - Weak;

    public double Advantage => Strong - Weak;
}

/// <summary>A prompt that models were scored on, or one that was given a level.</summary>
/// <param name="Example">Its label is one of <see cref="DifficultyModel.LevelNames"/>.</param>
internal sealed record DifficultyExample(Example Example, ModelScores? Scores)
{
    public int Length => Math.Min(Token.WithoutLooseAccents(Example.Prompt).Length, PromptEvidence.Length);
}

internal sealed record EstimatedExample(DifficultyExample Row, double Estimate);
