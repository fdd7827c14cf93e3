using FunctionsRouter.Core.Classification.Evidence;
using FunctionsRouter.Core.Classification.Trained;

namespace FunctionsRouter.Core.Classification.Difficulty;

/// <summary>The share of prompts that weaker models fail, against the logarithm of a prompt's length.</summary>
internal readonly record struct LengthTrend(float AtUsualLength, float Slope)
{
    public static double Measure(int length) => Math.Log((length + 20) / 250d);

    public double At(int length) => AtUsualLength + Slope * Measure(length);
}

/// <summary>
/// Estimates how likely a weaker model is to fail a prompt. Words tell plainly easy and plainly hard prompts from the rest.
/// Among the rest they say little that holds from one source to the next, and length is the better guide.
/// </summary>
/// <param name="Levels">Scores each of <see cref="LevelNames"/>. Its last column is what the words add to the trend.</param>
/// <param name="WordWeight">How far that last column is trusted, from 0 to 1.</param>
internal sealed record DifficultyModel(LinearModel Levels, LengthTrend Trend, float WordWeight)
{
    /// <summary>The estimate that parts easier prompts from harder ones. About two in five benchmark prompts lie above it.</summary>
    public const double Even = 0.43;

    public const string Easy = "easy";
    public const string Ordinary = "ordinary";
    public const string Hard = "hard";

    public static readonly string[] LevelNames = [Easy, Ordinary, Hard];

    private const double WhenEasy = 0.05;
    private const double WhenHard = 0.85;

    /// <summary>From these odds of being hard, a prompt counts as harder than <see cref="Even"/>, however short it is.</summary>
    private const double HardEnough = 0.25;

    public double Estimate(PromptEvidence prompt) => Estimate(Levels.Judge(prompt.Features), prompt.Text.Length);

    public double Estimate(TypeScores opinion, int length)
    {
        var odds = Calibration.Plain.Probabilities(opinion);
        var ordinary = Math.Clamp(Trend.At(length) + WordWeight * (opinion.Complexity - 0.5), 0.02, 0.98);
        var eased = ordinary + Ramp(odds[0], from: 0.2, to: 0.9) * Math.Min(0, WhenEasy - ordinary);
        return Math.Max(eased, LeastFor(hard: odds[2]));
    }

    // Middling odds of being hard are mostly noise. They lift a prompt just past even, and so keep the order among longer prompts.
    private static double LeastFor(float hard) =>
        Even * Ramp(hard, from: 0, to: HardEnough) + (WhenHard - Even) * Math.Pow(Ramp(hard, from: HardEnough, to: 1), 2);

    private static double Ramp(float odds, double from, double to) => Math.Clamp((odds - from) / (to - from), 0, 1);
}
