using System.Collections.Concurrent;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Queries;

namespace FunctionsRouter.Core.Context;

/// <summary>One request on its way through the router: who asks, under which configuration, and every call made for it.</summary>
internal sealed class RequestContext(string id, CallScope scope, ActiveConfig config, DateTimeOffset startedAt)
{
    private readonly Lock _gate = new();
    private Attempt[] _attempts = [];

    public string Id => id;

    public CallScope Scope { get; private set; } = scope;

    public Caller Caller => Scope.Caller;

    public ActiveConfig Config => config;

    public DateTimeOffset StartedAt => startedAt;

    public DateTimeOffset Deadline => Scope.Deadline;

    public IReadOnlyDictionary<Provider, string>? ProviderKeys => Scope.ProviderKeys;

    /// <summary>Work that goes on after the answer: the renewal of a stale cache entry.</summary>
    public Task? Background { get; set; }

    /// <summary>Its deadline only ends the caller's wait: a run takes over from there.</summary>
    public bool GoesOnAsRun { get; private set; }

    /// <summary>Names the caller's conversation, if a header did. It is a digest, since runs store it.</summary>
    public string? Session { get; init; }

    /// <summary>The same as the caller wrote it. It is read only while traces are exported.</summary>
    public string? SessionName { get; init; }

    public QueryClassification? Classification { get; set; }

    /// <summary>Of the latest plan in which the configuration's `cost_sensitivity` had a say.</summary>
    public RequestOutline? Outline { get; set; }

    /// <summary>For the x-router-cache header: off, miss, hit or stale.</summary>
    public string CacheStatus { get; set; } = "off";

    /// <summary>Set if the cached answer is that of a similar question: the cosine similarity of the two.</summary>
    public double? Similarity { get; set; }

    public IReadOnlyList<Attempt> Attempts => _attempts;

    public decimal? CostUsd => Attempt.TotalCost(_attempts);

    public PrivacyAction Privacy => Scope.PrivacyUnder(config);

    /// <summary>The last request in which privacy found nothing, so that it is read once on its way to the gate.</summary>
    public ModelRequest? FoundHarmless { get; set; }

    /// <summary>Under masking: values that only the words around them gave away, with their labels. A side call may hold one without those words.</summary>
    public ConcurrentDictionary<string, string>? KnownValues { get; set; }

    public void KeepLocal(string privateValues) => Scope = Scope.KeptLocal(privateValues);

    public string? KeyFor(Provider provider) => ProviderKeys?.GetValueOrDefault(provider);

    public StreamRecovery RecoveryFor(ModelRequest request) => request.Options.StreamRecovery ?? config.Settings.Failover.StreamRecovery;

    public void Narrow(RouteOptions options) => Scope = Scope.Narrow(options, startedAt);

    /// <summary>Takes the user that a request names. Null if it may go on.</summary>
    public RouterError? Identify(IReadOnlyDictionary<string, JsonElement> parameters, NativeRequest? native = null)
    {
        Scope = Scope.ForUserOf(parameters, native).TryGet(out var named, out var error) ? named : Scope;
        return error;
    }

    public void HandOffAfter(TimeSpan time) => (Scope, GoesOnAsRun) = (Scope.Until(startedAt + time), true);

    /// <summary>The same scope, for work whose attempts are not this request's.</summary>
    public RequestContext Detached() =>
        new(id, Scope, config, startedAt)
        {
            Session = Session,
            KnownValues = KnownValues,
            SessionName = SessionName,
        };

    public void Record(params ReadOnlySpan<Attempt> attempts)
    {
        lock (_gate)
        {
            _attempts = [.. _attempts, .. attempts];
        }
    }

    public void RecordFailedCheck(string? feedback)
    {
        lock (_gate)
        {
            _attempts = [.. Attempt.WithFailedCheck(_attempts, feedback)];
        }
    }
}
