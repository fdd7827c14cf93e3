using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Circuits;

internal sealed record ProbeResult(bool Reachable, DateTimeOffset At, double LatencyMs, string? Error);

/// <summary>Checks each provider with a call that costs no tokens.</summary>
internal sealed class ProviderProbes(
    ProviderClient providers,
    CircuitBreakers circuits,
    LiveConfig config,
    IStateStore store,
    TimeProvider time
)
{
    private const string Partition = "probe";

    public async Task RunAsync(CancellationToken cancellation)
    {
        var current = await config.LoadedAsync();
        if (!current.Settings.Health.Probes)
        {
            return;
        }

        var previous = await LatestAsync();
        await Parallel.ForEachAsync(
            current.Models.Where(model => model.Config.Enabled).GroupBy(model => model.Provider),
            new ParallelOptions { MaxDegreeOfParallelism = 8, CancellationToken = cancellation },
            async (models, token) =>
            {
                var result = await ProbeAsync(models.Key, token);

                // Only a provider that has just come back suggests that its failing models may work again.
                if (result.Reachable && previous.GetValueOrDefault(models.Key.Name) is not { Reachable: true })
                {
                    var failing = models.Where(model => circuits.Of(model).Opening is not null);
                    await Task.WhenAll(failing.Select(circuits.BringTrialForwardAsync));
                }
            }
        );
    }

    public async Task<Dictionary<string, ProbeResult>> LatestAsync() =>
        await store.ListAsync<ProbeResult>(StateTable.Circuits, Partition).ToDictionaryAsync(row => row.Row, row => row.Value);

    private async Task<ProbeResult> ProbeAsync(Provider provider, CancellationToken cancellation)
    {
        var started = time.GetTimestamp();
        var failure = await providers.ProbeAsync(provider, cancellation);
        var latencyMs = Math.Round(time.GetElapsedTime(started).TotalMilliseconds, 1);
        var result = new ProbeResult(Reachable: failure is null, time.GetUtcNow(), latencyMs, failure?.Message);
        await store.WriteAsync(new(StateTable.Circuits, Partition, provider.Name), result, result.At.AddDays(1));
        return result;
    }
}
