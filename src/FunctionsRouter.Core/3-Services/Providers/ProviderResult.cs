using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Providers;

/// <summary>What one call to a provider came to: a whole answer or a failure, and the tokens that it used either way.</summary>
internal sealed record ProviderResult(Reply? Reply, ProviderFailure? Failure, TokenUsage? Usage)
{
    /// <summary>The last piece of a streamed answer, still to be sent.</summary>
    public Reply? Closing { get; init; }

    /// <summary>The text before a stream broke, if there was nothing but text.</summary>
    public string? PlainTextSoFar { get; init; }

    /// <summary>The model was asked something, and gave only reasoning, in which the answer may stand.</summary>
    public bool OnlyReasoned { get; init; }

    public ProviderAllowance? Allowance { get; init; }

    public IReadOnlyList<string> Adjustments { get; init; } = [];
}
