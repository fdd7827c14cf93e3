using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Context;

/// <summary>
/// All that bounds the provider calls of one request. Only admission makes one, the gate holds every call to it,
/// and derived work can only narrow it.
/// </summary>
internal sealed record CallScope
{
    /// <param name="providerKeys">Keys that the caller brought. They live as long as the request.</param>
    public CallScope(
        Caller caller,
        DateTimeOffset deadline,
        IReadOnlyDictionary<Provider, string>? providerKeys = null,
        IRunState? run = null
    ) => (Caller, Deadline, ProviderKeys, Run) = (caller, deadline, providerKeys, run);

    public Caller Caller { get; private init; }

    /// <summary>The key whose request this is, where another pays for the calls.</summary>
    public string? OnBehalfOf { get; private init; }

    public IReadOnlyDictionary<Provider, string>? ProviderKeys { get; }

    /// <summary>Set when the calls belong to a run, which can wait, and can be cancelled from another instance.</summary>
    public IRunState? Run { get; }

    public DateTimeOffset Deadline { get; private init; }

    public bool LocalOnly { get; private init; }

    /// <summary>What privacy has found, as in "2 email", if that is what keeps the calls local.</summary>
    public string? PrivateValues { get; private init; }

    public string? ForcedProvider { get; private init; }

    public CostCap? Cost { get; private init; }

    private bool HasOptions => LocalOnly || ForcedProvider is not null || Cost is not null;

    /// <summary>It matters which model answers, so the provider must not be left to pick another.</summary>
    public bool RestrictsModels => Caller.Models is not null || Caller.HasBudget || HasOptions;

    /// <summary>Adds a request's guards. Those that it has already stay.</summary>
    public CallScope Narrow(RouteOptions options, DateTimeOffset startedAt)
    {
        if (options is { LocalOnly: not true, ForceProvider: null, MaxCostUsd: null, TimeoutMs: null })
        {
            return this;
        }

        return Until(options.TimeoutMs is { } ms ? startedAt.AddMilliseconds(ms) : Deadline) with
        {
            LocalOnly = LocalOnly || options.LocalOnly == true,
            ForcedProvider = ForcedProvider ?? options.ForceProvider,
            Cost = Cost ?? (options.MaxCostUsd is { } usd ? new(usd, Run) : null),
        };
    }

    /// <summary>For a second opinion after the caller has gone: the same models and privacy, with the router's own money and time.</summary>
    public CallScope ForShadow(Budget budget, DateTimeOffset deadline) =>
        this with
        {
            Caller = Caller.Shadow with { Models = Caller.Models, Budget = budget, Privacy = Caller.Privacy },
            OnBehalfOf = Caller.KeyId,
            Cost = null,
            Deadline = deadline,
        };

    /// <summary>For the user that a request names, whose limits then apply too.</summary>
    public Result<CallScope> ForUserOf(IReadOnlyDictionary<string, JsonElement> parameters, NativeRequest? native) =>
        !NamedUser.Of(Caller, parameters, native).TryGet(out var caller, out var error) ? error
        : ReferenceEquals(caller, Caller) ? this
        : this with { Caller = caller };

    public CallScope KeptLocal(string privateValues) => this with { LocalOnly = true, PrivateValues = privateValues };

    /// <summary>The stricter of the configuration's action and the key's. The router's own calls hold nothing of a caller's.</summary>
    public PrivacyAction PrivacyUnder(ActiveConfig config) =>
        ReferenceEquals(Caller, Caller.Router)
            ? PrivacyAction.Off
            : (PrivacyAction)Math.Max((int)Caller.Privacy, (int)config.Settings.Privacy.Action);

    public static string WhyLocal(string? privateValues) =>
        privateValues is null
            ? "It is not local, and local_only is set."
            : $"It is not local, and privacy keeps this request local: it holds {privateValues}.";

    public CallScope Until(DateTimeOffset deadline) => deadline < Deadline ? this with { Deadline = deadline } : this;

    /// <summary>A step's options under this scope, so that planning leaves out what the gate would refuse.</summary>
    public RouteOptions Applied(RouteOptions options) =>
        HasOptions ? options with { LocalOnly = LocalOnly, ForceProvider = ForcedProvider, MaxCostUsd = Cost?.Left } : options;

    /// <summary>Why the model may not be called, if it may not.</summary>
    public string? Forbids(Model model) =>
        !Caller.MayUse(model) ? "It is not among this key's models."
        : LocalOnly && !model.Provider.IsLocal ? WhyLocal(PrivateValues)
        : ForcedProvider?.Equals(model.Provider.Name, StringComparison.OrdinalIgnoreCase) == false
            ? $"It is not served by {ForcedProvider}, the forced provider."
        : null;
}
