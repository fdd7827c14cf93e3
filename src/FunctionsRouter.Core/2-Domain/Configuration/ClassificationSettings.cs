using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

internal enum ClassificationMethod
{
    Hybrid,
    Pattern,
    Model,
    Llm,
}

internal sealed record ClassificationSettings
{
    public ClassificationMethod Method { get; init; }

    [Range(0d, 1d)]
    public double ConfidenceThreshold { get; init; } = 0.8;

    /// <summary>The id of the model that classifies by `llm` and chooses for `semantic`.</summary>
    public string? Model { get; init; }

    [Range(1, TimeoutSettings.MaxMs)]
    public int TimeoutMs { get; init; } = 5000;

    [Range(0, CacheSettings.MaxTtlSeconds)]
    public int CacheTtlSeconds { get; init; } = 3600;

    public IReadOnlyDictionary<string, IReadOnlyList<string>> Patterns { get; init; } = new Dictionary<string, IReadOnlyList<string>>();
}
