namespace FunctionsRouter.Core.Runs;

/// <summary>One routed request within a run.</summary>
/// <param name="ResultAt">The step under whose name the result is stored.</param>
/// <param name="Purpose">Set when the answer only serves a later step.</param>
internal sealed record Step(string Name, string ResultAt, string? Purpose = null)
{
    /// <summary>It counts against the key's requests a minute. A run's first step was counted at submission.</summary>
    public bool IsNewRequest { get; init; }

    /// <summary>It stays out of the history, because it is one of very many.</summary>
    public bool IsQuiet { get; init; }
}
