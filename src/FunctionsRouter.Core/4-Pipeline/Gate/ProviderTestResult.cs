using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Gate;

/// <param name="Error">With the key taken out. Nothing else that the provider sent is shown.</param>
internal sealed record ProviderTestResult(bool Ok, Outcome Outcome, int? Status = null, string? Error = null)
{
    public double LatencyMs { get; init; }

    public decimal? CostUsd { get; init; }

    public static ProviderTestResult Of(ProviderFailure? failure) =>
        failure is null ? new(true, Outcome.Success) : new(false, failure.Outcome, failure.Status, failure.Message);
}
