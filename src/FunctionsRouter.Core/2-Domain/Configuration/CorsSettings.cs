namespace FunctionsRouter.Core.Configuration;

internal sealed record CorsSettings
{
    public IReadOnlyList<string> Origins { get; init; } = [];
}
