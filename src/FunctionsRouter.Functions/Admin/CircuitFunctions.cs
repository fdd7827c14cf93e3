using FunctionsRouter.Core.Circuits;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using FunctionsRouter.Functions.Webhooks;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Admin;

internal sealed record LimitUse(long Used, long Limit);

/// <param name="LatencyMs">As seen from the instance that answers.</param>
/// <param name="Limits">By measure: requests, tokens, concurrency.</param>
internal sealed record ModelStatus(
    string Model,
    string Provider,
    bool Enabled,
    CircuitState State,
    int ConsecutiveFailures,
    DateTimeOffset? OpenUntil,
    Outcome? Cause,
    ProbeResult? LastProbe,
    double? LatencyMs,
    IReadOnlyDictionary<string, LimitUse> Limits
);

internal sealed class CircuitFunctions(
    Api api,
    CircuitBreakers circuits,
    ProviderProbes probes,
    LatencyTracker latencies,
    AllowanceRegistry allowances,
    WebhookDispatcher webhooks,
    TimeProvider time
)
{
    [Function(nameof(ListCircuits))]
    [Describe("Each model's circuit, last probe, latency and use of its limits.", Returns = typeof(Listing<ModelStatus>))]
    public Task ListCircuits([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/admin/circuits")] HttpRequest http) =>
        api.Admin(http, ListAsync);

    [Function(nameof(ResetCircuit))]
    [Describe("Closes a model's circuit on all instances.", Status = 204)]
    public Task ResetCircuit([HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "v1/admin/circuits/{*id}")] HttpRequest http) =>
        api.Admin(http, ResetAsync);

    // Webhooks share this timer, since one of their own would cost a lease and executions in apps that have none.
    [Function(nameof(ProbeProviders))]
    public Task ProbeProviders(
        [TimerTrigger("0 * * * * *", UseMonitor = false)] TimerInfo timer,
        [DurableClient] DurableTaskClient durable,
        CancellationToken cancellation
    ) => Task.WhenAll(probes.RunAsync(cancellation), webhooks.SweepAsync(durable, cancellation));

    private async Task<Result<Response>> ListAsync(Call call)
    {
        var probed = await probes.LatestAsync();
        var statuses = await Task.WhenAll(call.Config.Models.Select(model => StatusAsync(model, probed)));
        return Response.Json(new Listing<ModelStatus>(statuses));
    }

    private async Task<Result<Response>> ResetAsync(Call call)
    {
        if (call.Config.FindModel(call.Route("id")) is not { } model)
        {
            return call.Config.UnknownModel(call.Route("id"));
        }

        await circuits.ResetAsync(model);
        return Response.NoContent;
    }

    private async Task<ModelStatus> StatusAsync(Model model, Dictionary<string, ProbeResult> probed)
    {
        var circuit = circuits.Of(model);
        var limits = new Dictionary<string, LimitUse>();
        foreach (var measure in new[] { Measure.Requests, Measure.Tokens, Measure.Concurrency })
        {
            if (LimitName.For(model, measure) is { } limit)
            {
                limits[RouterJson.Name(limit.Measure)] = new(await allowances.UsedAsync(limit) ?? 0, limit.Window.Limit);
            }
        }

        return new(
            model.Id,
            model.Provider.Name,
            model.Config.Enabled,
            circuit.StateAt(time.GetUtcNow()),
            circuit.Streak,
            circuit.Opening?.Until,
            circuit.Opening?.Cause,
            probed.GetValueOrDefault(model.Provider.Name),
            latencies.Overall(model) is { } latency ? Math.Round(latency, 1) : null,
            limits
        );
    }
}
