using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

internal sealed record TelemetrySettings
{
    /// <summary>Puts prompts and answers into exported traces.</summary>
    public bool IncludePrompts { get; init; }

    /// <summary>How much of a prompt, and of an answer, one span holds.</summary>
    [Range(100, 100_000)]
    public int MaxCharacters { get; init; } = 8000;
}
