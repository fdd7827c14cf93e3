namespace FunctionsRouter.Core.Configuration;

internal sealed record HealthSettings
{
    public bool Probes { get; init; } = true;
}
