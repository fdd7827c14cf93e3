using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Queries;

namespace FunctionsRouter.Core.Context;

/// <summary>One request on its way through the router: who asks, under which configuration, and every call made for it.</summary>
internal sealed class RequestContext(string id, Caller caller, ActiveConfig config, DateTimeOffset startedAt)
{
    private readonly Lock _gate = new();
    private Attempt[] _attempts = [];

    public string Id => id;

    public Caller Caller => caller;

    public ActiveConfig Config => config;

    public DateTimeOffset StartedAt => startedAt;

    public DateTimeOffset Deadline { get; private set; } = startedAt.AddMilliseconds(config.Settings.Timeouts.RequestMs);

    /// <summary>Provider keys that the caller brought, by provider. They live as long as the request.</summary>
    public IReadOnlyDictionary<Provider, string>? ProviderKeys { get; init; }

    public QueryClassification? Classification { get; set; }

    /// <summary>For the x-router-cache header: off, miss, hit or stale.</summary>
    public string CacheStatus { get; set; } = "off";

    public IReadOnlyList<Attempt> Attempts => _attempts;

    public decimal? CostUsd => Attempt.TotalCost(_attempts);

    public string? KeyFor(Provider provider) => ProviderKeys?.GetValueOrDefault(provider);

    public StreamRecovery RecoveryFor(ModelRequest request) => request.Options.StreamRecovery ?? config.Settings.Failover.StreamRecovery;

    public void EndWithin(int? milliseconds)
    {
        if (milliseconds is { } ms && startedAt.AddMilliseconds(ms) < Deadline)
        {
            Deadline = startedAt.AddMilliseconds(ms);
        }
    }

    public void Record(params ReadOnlySpan<Attempt> attempts)
    {
        lock (_gate)
        {
            _attempts = [.. _attempts, .. attempts];
        }
    }
}
