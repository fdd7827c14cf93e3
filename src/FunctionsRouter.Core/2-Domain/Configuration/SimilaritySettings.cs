using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

/// <summary>Lets the response cache answer a question that is close in meaning to an earlier one.</summary>
internal sealed record SimilaritySettings
{
    /// <summary>The id of an embedding model, or the name of a pool of them.</summary>
    [Required]
    public string Model { get; init; } = "";

    /// <summary>The least cosine similarity that counts as the same question.</summary>
    [Range(0.01, 1d)]
    public double Threshold { get; init; } = 0.95;

    /// <summary>An embedding that takes longer is a miss.</summary>
    [Range(1, TimeoutSettings.MaxMs)]
    public int TimeoutMs { get; init; } = 2000;

    /// <summary>How many questions are kept for requests that are otherwise equal. The oldest go first.</summary>
    [Range(1, 20_000)]
    public int MaxEntries { get; init; } = 10_000;
}
