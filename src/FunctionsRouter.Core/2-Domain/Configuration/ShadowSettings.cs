using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

/// <summary>Has a sample of live requests answered by a second model too, and both answers judged, so that routing learns from them.</summary>
internal sealed record ShadowSettings
{
    [Range(0d, 1d)]
    public double SampleRate { get; init; } = 0.02;

    /// <summary>For the second answers and the judge. No caller pays for them.</summary>
    [Required]
    public Budget Budget { get; init; } = new();

    [Required]
    public EvaluatorSpec Evaluator { get; init; } = new();
}
