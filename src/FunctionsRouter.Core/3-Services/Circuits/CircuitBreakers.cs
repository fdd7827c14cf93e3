using System.Collections.Concurrent;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.State;
using FunctionsRouter.Core.Telemetry;

namespace FunctionsRouter.Core.Circuits;

internal readonly record struct CircuitPermit(bool IsWatched, bool IsTrial, Refusal? Refusal);

/// <summary>
/// All circuits, as this instance sees them. Outcomes take effect here at once and reach storage in the background.
/// Only a trial waits for storage, because there must be just one among all instances.
/// </summary>
internal sealed class CircuitBreakers(
    IStateStore store,
    StorageHealth storage,
    LiveConfig config,
    RouterTelemetry telemetry,
    CircuitAlerts alerts,
    TimeProvider time
) : ISyncedState
{
    private const string Partition = "circuit";
    private readonly ConcurrentDictionary<string, LocalCircuit> _views = new();

    public TimeSpan SyncEvery => TimeSpan.FromMilliseconds(600);

    public Circuit Of(Model model) => _views.TryGetValue(model.Target, out var view) ? view.Current : Circuit.Closed;

    public async ValueTask<CircuitPermit> EnterAsync(Model model)
    {
        var now = time.GetUtcNow();
        var circuit = Of(model);
        if (!circuit.IsDueForTrial(now))
        {
            return new(IsWatched: true, IsTrial: false, circuit.RefusalAt(now));
        }

        var claimed = false;
        circuit = await ChangeAsync(
            model.Target,
            current =>
            {
                claimed = current.IsDueForTrial(now);
                return claimed ? current with { TrialUntil = now + model.AttemptTimeout } : current;
            }
        );
        return new(IsWatched: true, claimed, claimed ? null : circuit.RefusalAt(now));
    }

    /// <summary>Whether this outcome, taken at its word, would shut the model for every key.</summary>
    public bool WouldOpen(Model model, CircuitPermit permit, ProviderFailure failure, RouterConfig settings)
    {
        var now = time.GetUtcNow();
        if (!permit.IsWatched || !IsProvidersFault(failure.Outcome))
        {
            return false;
        }

        var before = Of(model);
        var after = before.After(FailureOf(model, failure.Outcome, failure.Wait, settings, now), failure.Outcome, settings.Circuit, now);
        return permit.IsTrial || after.Opening != before.Opening;
    }

    /// <summary>Records an outcome. Gives the time until which the circuit is open, if it is.</summary>
    /// <param name="mayOpen">False for a failure that the caller's request may have caused.</param>
    public async ValueTask<DateTimeOffset?> LeaveAsync(
        Model model,
        CircuitPermit permit,
        Outcome outcome,
        TimeSpan? askedWait,
        RouterConfig settings,
        bool mayOpen = true
    )
    {
        if (!permit.IsWatched)
        {
            return null;
        }

        var now = time.GetUtcNow();
        var providersFault = IsProvidersFault(outcome);
        var asked = AskedOpening(outcome, askedWait, settings, now);
        var wasOpen = Of(model).StateAt(now) == CircuitState.Open;
        if (permit.IsTrial)
        {
            Circuit AfterTrial(Circuit circuit) =>
                outcome == Outcome.Success ? circuit.AfterTrialSuccess(settings.Circuit, now)
                : providersFault && mayOpen ? circuit.AfterTrialFailure(asked ?? Opening.Cooldown(outcome, settings.Circuit, now))
                : circuit with { TrialUntil = null };
            await ChangeAsync(model.Target, AfterTrial);
        }
        else if (providersFault)
        {
            var seen = mayOpen
                ? FailureOf(model, outcome, askedWait, settings, now)
                : new(Successes: 0, Failures: 1, Streak: 1, Opening: null) { Unconfirmed = 1 };
            View(model.Target).Observe(seen, outcome, settings.Circuit, now);
        }
        else if (outcome == Outcome.Success)
        {
            View(model.Target).Observe(new(Successes: 1, Failures: 0, Streak: 0, Opening: null), outcome, settings.Circuit, now);
        }

        var opening = Of(model).Opening;
        if (!wasOpen && opening?.Until > now)
        {
            telemetry.CircuitOpened(model, opening.Until, opening.Cause);
        }

        return opening?.Until > now ? opening.Until : null;
    }

    public Task ResetAsync(Model model) => ChangeAsync(model.Target, _ => Circuit.Closed, mustStore: true);

    public Task BringTrialForwardAsync(Model model) => ChangeAsync(model.Target, circuit => circuit.BroughtForward(time.GetUtcNow()));

    public async Task SyncAsync()
    {
        await FlushAsync();
        var targets = config.Current.Models.Select(model => model.Target).ToHashSet();
        var revisions = _views.ToDictionary(entry => entry.Key, entry => entry.Value.Revision);
        var stored = await store.ListAsync<Circuit>(StateTable.Circuits, Partition).ToDictionaryAsync(row => row.Row, row => row.Value);
        foreach (var target in stored.Keys.Union(revisions.Keys))
        {
            // Before the configuration has loaded, nobody knows which circuits matter.
            if (targets.Contains(target) || config.Current.Version == 0)
            {
                var circuit = stored.GetValueOrDefault(target, Circuit.Closed);
                alerts.Saw(target, circuit);
                View(target).Adopt(circuit, revisions.GetValueOrDefault(target), Settings, time.GetUtcNow());
            }
            else
            {
                _views.TryRemove(target, out _);
            }
        }
    }

    public async Task LoadAsync()
    {
        await foreach (var row in store.ListAsync<Circuit>(StateTable.Circuits, Partition))
        {
            View(row.Row).Adopt(row.Value, 0, Settings, time.GetUtcNow());
        }
    }

    public Task FlushAsync()
    {
        var withNews = _views.Where(entry => entry.Value.HasNews);
        return Task.WhenAll(withNews.Select(entry => ChangeAsync(entry.Key, circuit => circuit, mustStore: true)));
    }

    /// <summary>No wait mends these: the admin must.</summary>
    public static bool NeedsPerson(Outcome outcome) => outcome is Outcome.QuotaExhausted or Outcome.Credentials or Outcome.UnknownModel;

    private static bool IsProvidersFault(Outcome outcome) =>
        NeedsPerson(outcome) || outcome is Outcome.Transient or Outcome.Timeout or Outcome.RateLimited;

    private static Opening? AskedOpening(Outcome outcome, TimeSpan? askedWait, RouterConfig settings, DateTimeOffset now) =>
        (NeedsPerson(outcome) ? TimeSpan.FromMilliseconds(settings.Circuit.LongCooldownMs) : askedWait) is { } wait
            ? new(now + wait, outcome, Asked: true)
            : null;

    // A short wait concerns only the request that was told to wait, and does not open the circuit.
    private static Observations FailureOf(Model model, Outcome outcome, TimeSpan? askedWait, RouterConfig settings, DateTimeOffset now)
    {
        var coolsDown = NeedsPerson(outcome) || askedWait?.TotalMilliseconds > settings.Retry.MaxDelayMs;
        var asked = AskedOpening(outcome, askedWait, settings, now);
        return new(Successes: 0, Failures: 1, Streak: 1, coolsDown ? asked : null)
        {
            // Reserved capacity that is full refuses often and briefly, and a whole cool-down would leave it idle.
            ShortOpening = model.Pool is not null && outcome == Outcome.RateLimited ? asked : null,
        };
    }

    private CircuitSettings Settings => config.Current.Settings.Circuit;

    private LocalCircuit View(string target) => _views.GetOrAdd(target, _ => new());

    // While storage is down the change is made here alone, so that this instance still protects itself.
    private async Task<Circuit> ChangeAsync(string target, Func<Circuit, Circuit> change, bool mustStore = false)
    {
        var view = View(target);
        try
        {
            if (mustStore || !storage.IsDown)
            {
                var key = new StateKey(StateTable.Circuits, Partition, target);
                var written = await view.WriteAsync(
                    change,
                    apply =>
                        store.UpdateAsync<Circuit>(key, stored => apply(stored)?.AsStoredAt(time.GetUtcNow()), time.GetUtcNow().AddDays(2)),
                    Settings,
                    time
                );
                alerts.Saw(target, written);
                return written;
            }
        }
        catch (StorageUnavailableException) when (!mustStore) { }

        return view.ChangeLocally(change);
    }
}
