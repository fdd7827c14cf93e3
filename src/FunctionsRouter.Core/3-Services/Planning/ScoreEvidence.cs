namespace FunctionsRouter.Core.Planning;

/// <summary>How one model has scored on prompts like this one.</summary>
/// <param name="Trust">From 0, when no such prompt was scored, to 1.</param>
internal readonly record struct ScoreEvidence(double Score, double Trust)
{
    /// <summary>This evidence, with <paramref name="other"/> for the part that it leaves open.</summary>
    public ScoreEvidence Over(ScoreEvidence other)
    {
        var rest = (1 - Trust) * other.Trust;
        return rest == 0 ? this : new((Trust * Score + rest * other.Score) / (Trust + rest), Trust + rest);
    }
}
