using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Audit;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.Timing;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Core.Gate;

/// <summary>Tries a provider that need not be saved. The call is the router's own, so it neither meets nor moves a circuit.</summary>
internal sealed class ProviderTester(
    ProviderGate gate,
    ProviderClient providers,
    LiveConfig config,
    ChangeLog changes,
    IConfiguration settings,
    TimeProvider time
)
{
    /// <summary>The provider's name and the model's id, under which the call's cost is counted.</summary>
    private const string Name = "provider-test";

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(30);

    public async Task<Result<ProviderTestResult>> TestAsync(RequestContext asking, ProviderTest test, CancellationToken cancellation)
    {
        if (!Resolve(test, asking.Config).TryGet(out var trial, out var error))
        {
            return error;
        }

        // Before the call, which can take a provider's key to an address that no configuration ever held.
        await changes.RecordAsync("provider.tested", Differences.Between(null, test));

        var model = trial.Models[0];
        var started = time.GetTimestamp();
        var result = test.Model is null
            ? ProviderTestResult.Of(await providers.ProbeAsync(model.Provider, cancellation))
            : await AskAsync(asking.Id, trial, model, cancellation);
        return result with { LatencyMs = Math.Round(time.GetElapsedTime(started).TotalMilliseconds, 1) };
    }

    // It is held to the rules for saving, so that a test can read no setting that a saved provider could not.
    private Result<ActiveConfig> Resolve(ProviderTest test, ActiveConfig current)
    {
        var model = new ModelConfig
        {
            Id = Name,
            Provider = Name,
            Model = test.Model ?? Name,
            CatalogModel = test.CatalogModel,
            Kind = test.Kind,
            Api = test.Api,
        };
        var trial = new RouterConfig
        {
            Providers = new Dictionary<string, ProviderConfig> { [Name] = test.Provider },
            Models = [model],
        };
        List<Fault> faults = [];
        if (ConfigValidator.Check(trial, config.BuiltInTypes, faults).Error is null)
        {
            return new ActiveConfig(trial, current.Version, settings, config.BuiltInTypes, current.PricedOn, current.Catalog);
        }

        static string InBody(string path) => path.Replace($"providers.{Name}", "provider").Replace("models[0].", "");
        return RouterError.FromFaults(ErrorCode.InvalidRequest, [.. faults.Select(fault => fault with { Path = InBody(fault.Path) })]);
    }

    private async Task<ProviderTestResult> AskAsync(string id, ActiveConfig trial, Model model, CancellationToken cancellation)
    {
        var now = time.GetUtcNow();
        var own = new RequestContext(id, new(Caller.Router, now + Timeout), trial, now);
        using var limit = new Watchdog(time, cancellation);
        limit.Expect("answer", Timeout);

        var result = await gate.CallAsync(own, model, SmallRequests.For(model), null, limit.Token);
        var attempt = limit.Expiry is { } expiry ? result.Attempt with { Outcome = Outcome.Timeout, Error = expiry } : result.Attempt;

        // A model may spend its few tokens on thinking, and a working image model refuses to draw nothing.
        var works =
            attempt.Outcome == Outcome.Success
            || result.Call?.Usage is { Estimated: false }
            || model.Kind is not (ModelKind.Chat or ModelKind.Embedding) && attempt.Outcome == Outcome.InvalidRequest;
        return works
            ? new(true, Outcome.Success) { CostUsd = attempt.CostUsd }
            : new(false, attempt.Outcome, attempt.Status, attempt.Error);
    }
}
