using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

/// <summary>The bounds of `on_overflow: "recursive"`.</summary>
internal sealed record RecursionOptions
{
    /// <summary>Levels of sub-questions. With 0 the model can only search and read.</summary>
    [Range(0, 5)]
    public int MaxDepth { get; init; } = 2;

    /// <summary>Turns for each question or sub-question, its answer included.</summary>
    [Range(1, 50)]
    public int MaxIterations { get; init; } = 10;

    /// <summary>Turns for all of them together.</summary>
    [Range(1, 1000)]
    public int MaxCalls { get; init; } = 100;

    /// <summary>Answers the sub-questions. Default: the request's model.</summary>
    public string? Model { get; init; }
}
