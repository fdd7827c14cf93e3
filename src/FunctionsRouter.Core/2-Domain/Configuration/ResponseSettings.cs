namespace FunctionsRouter.Core.Configuration;

internal sealed record ResponseSettings
{
    /// <summary>False treats every request to the Responses API as one with `store: false`.</summary>
    public bool Store { get; init; } = true;
}
