using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Configuration;

/// <summary>A configured model, completed from the catalog.</summary>
internal sealed class Model
{
    public const string Auto = "auto";

    /// <summary>Tags for `weighted`, accepted among a model's specialties as well as its capabilities.</summary>
    public static readonly string[] TraitNames = ["high_complexity", "high_performance"];

    private static readonly Feature[] NotInResponses = [Feature.Stop, Feature.N, Feature.LogitBias, Feature.Audio, Feature.CustomTools];

    private readonly HashSet<Capability> _capabilities;

    public Model(
        ModelConfig config,
        Provider provider,
        TimeoutSettings timeouts,
        IReadOnlyList<string> types,
        ModelCatalog catalog,
        DateOnly today
    )
    {
        Config = config;
        Provider = provider;
        var known = catalog.Describe(provider.Vendor, config.CatalogModel ?? config.Model).On(today);
        CatalogName = known.Model;
        Kind = config.Kind ?? known.Kind;
        Pricing = ModelPricing.For(config, known, provider.IsLocal);
        Quality = config.Quality ?? known.Quality ?? QualityByPrice(Pricing);
        ContextWindow = config.ContextWindow ?? known.ContextWindow;
        MaxInputTokens = config.ContextWindow is null ? known.MaxInputTokens : null;
        MaxOutputTokens = config.MaxOutputTokens ?? known.MaxOutputTokens;
        Rules = known.Rules.With(provider.Config.Rules).With(config.Rules);
        Reasons = known.Reasons == true;
        Specialties = [.. types.Where(type => config.Specialties?.Any(specialty => Spelling.Same(type, specialty)) == true)];
        _capabilities = ResolveCapabilities(config, known);

        // A reasoning model thinks in silence. A timeout that the user wrote is kept as written.
        var usualSilenceMs = Reasons ? 120_000 : 30_000;
        var usualAttemptMs = Reasons ? 180_000 : 90_000;
        FirstTokenTimeout = TimeSpan.FromMilliseconds(config.Timeouts?.FirstTokenMs ?? timeouts.FirstTokenMs ?? usualSilenceMs);
        IdleTimeout = TimeSpan.FromMilliseconds(config.Timeouts?.IdleMs ?? timeouts.IdleMs ?? usualSilenceMs);
        AttemptTimeout = TimeSpan.FromMilliseconds(config.Timeouts?.AttemptMs ?? timeouts.AttemptMs ?? usualAttemptMs);
        var access = provider.Key + provider.Account?.Fingerprint + string.Concat(provider.Config.Headers ?? provider.Headers);
        Target = $"{config.Id}@{Digest.Of($"{provider.BaseUrl}\n{config.Model}\n{access}", 8)}";
    }

    public ModelConfig Config { get; }

    public Provider Provider { get; }

    public string Id => Config.Id;

    public string? Pool => Config.Pool;

    public double Weight => Config.Weight ?? 1;

    /// <summary>Whose format it is called in. Vertex AI serves each model in its maker's.</summary>
    public ProviderKind Format =>
        Provider.Kind != ProviderKind.Vertex ? Provider.Kind
        : Config.Model.StartsWith("claude", StringComparison.OrdinalIgnoreCase) ? ProviderKind.Anthropic
        : ProviderKind.Gemini;

    /// <summary>Names what is really called, so that correcting an address, a model name or a key starts a fresh circuit.</summary>
    public string Target { get; }

    /// <summary>The same for one model wherever it is served.</summary>
    public string CatalogName { get; }

    public ModelKind Kind { get; }

    public Pricing? Pricing { get; }

    /// <summary>From 0 to 1.</summary>
    public double Quality { get; }

    public int? ContextWindow { get; }

    public int? MaxInputTokens { get; }

    public int? MaxOutputTokens { get; }

    public ParameterRules Rules { get; }

    /// <summary>Its rules when it is called through the Responses API.</summary>
    public ParameterRules ResponsesRules =>
        field ??= Rules with { Unsupported = [.. (Rules.Unsupported ?? []).Except(Rules.ResponsesFor ?? []).Union(NotInResponses)] };

    public bool Reasons { get; }

    /// <summary>Empty for a general model.</summary>
    public IReadOnlyList<string> Specialties { get; }

    public TimeSpan FirstTokenTimeout { get; }

    public TimeSpan IdleTimeout { get; }

    public TimeSpan AttemptTimeout { get; }

    /// <summary>By a configured price, else as the provider reported, else by the catalog.</summary>
    public decimal? CostOf(TokenUsage usage) =>
        Pricing is not { IsConfigured: true } && usage.ReportedCostUsd is { } reported
            ? reported
            : Pricing?.Cost(usage) + usage.ToolFeesUsd;

    public bool Has(Capability capability) => _capabilities.Contains(capability);

    /// <summary>Whether this is its id or its pool's name.</summary>
    public bool IsCalled(string? name) =>
        name is not null && (name.Equals(Id, StringComparison.OrdinalIgnoreCase) || name.Equals(Pool, StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether the two are one model, or members of one pool.</summary>
    public bool IsSameChoice(Model? other) => other == this || other?.IsCalled(Pool) == true;

    // Rises with the price, along a curve that puts a model near those of the catalog that cost the same.
    private static double QualityByPrice(Pricing? pricing) =>
        pricing?.Base is { } prices && (double)(2 * prices.Input + prices.Output) / 3 is var usd ? 0.3 + 0.65 * usd / (usd + 1.5) : 0.5;

    private static HashSet<Capability> ResolveCapabilities(ModelConfig config, CatalogModel known)
    {
        Capability[] features = [Capability.Tools, Capability.Vision, Capability.JsonSchema];
        var listed = config.Capabilities;

        // A list of nothing but traits says nothing about features.
        var statesFeatures = listed is not null && (listed.Count == 0 || listed.Any(features.Contains));
        var traits = Enum.GetValues<Capability>()
            .Where(trait => config.Specialties?.Any(name => Spelling.Same(trait.ToString(), name)) == true);
        return [.. listed ?? [], .. traits, .. statesFeatures ? [] : features.Except(known.Lacks)];
    }
}
