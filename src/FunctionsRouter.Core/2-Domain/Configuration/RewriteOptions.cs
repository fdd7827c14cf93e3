namespace FunctionsRouter.Core.Configuration;

internal sealed record RewriteOptions
{
    /// <summary>Makes the question precise before it is answered. Default: the request's model.</summary>
    public string? Model { get; init; }
}
