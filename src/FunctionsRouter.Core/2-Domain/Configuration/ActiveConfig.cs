using System.Collections.Immutable;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Queries;
using FunctionsRouter.Core.State;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Core.Configuration;

/// <summary>One version of the configuration, resolved once and never changed. A request keeps the one it started with.</summary>
internal sealed class ActiveConfig
{
    private const int LongestRouteName = 300;
    private static readonly TokenUsage TypicalUsage = new(Input: 1000, Output: 500) { Images = 1 };

    private readonly Dictionary<string, Model> _byId;
    private readonly Dictionary<string, Model[]> _byName;
    private readonly Dictionary<ModelKind, Pricing?> _dearest;

    public ActiveConfig(
        RouterConfig settings,
        long version,
        IConfiguration environment,
        IReadOnlyList<string> builtInTypes,
        DateOnly today,
        ModelCatalog? catalog = null
    )
    {
        Settings = settings;
        Privacy = new(settings.Privacy, environment);
        Version = version;
        PricedOn = today;
        Catalog = catalog ?? ModelCatalog.BuiltIn;
        var ownTypes = settings.Classification.Patterns.Keys.Where(name => !builtInTypes.Any(type => Spelling.Same(type, name)));
        Types = [.. builtInTypes, .. ownTypes];
        Providers = settings.Providers.ToDictionary(
            entry => entry.Key,
            entry => new Provider(entry.Key, entry.Value, environment),
            StringComparer.OrdinalIgnoreCase
        );
        Models =
        [
            .. settings.Models.Select(model => new Model(model, Providers[model.Provider], settings.Timeouts, Types, Catalog, today)),
        ];
        _byId = Models.ToDictionary(model => model.Id, StringComparer.OrdinalIgnoreCase);
        var named = Models
            .Select(model => (Name: model.Id, Model: model))
            .Concat(Models.Where(model => model.Pool is not null).Select(model => (Name: model.Pool!, Model: model)));
        _byName = named
            .GroupBy(entry => entry.Name, entry => entry.Model, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(group => group.Key, group => group.ToArray(), StringComparer.OrdinalIgnoreCase);
        Pools = [.. _byName.Keys.Where(name => !_byId.ContainsKey(name))];
        Patterns = new(settings.Classification.Patterns.Select(entry => (FindType(entry.Key)!, entry.Value)));
        _dearest = Models.Where(model => model.Config.Enabled).GroupBy(model => model.Kind).ToDictionary(kind => kind.Key, DearestOf);
        var meanings = Models.Select(model => new
        {
            model.Id,
            model.Config.Model,
            model.Provider.BaseUrl,
            model.Provider.Config.Headers,
            model.Provider.Config.ForwardHeaders,
            model.Config.Parameters,
            model.Pool,
        });
        AnswerRules = Digest.Of(RouterJson.Serialize(meanings));
        ForwardedHeaders = [.. Providers.Values.SelectMany(provider => provider.ForwardHeaders).Distinct()];
        HasRealModel = Models.Any(model => model is { Config.Enabled: true, Provider.Kind: not ProviderKind.Simulated });
    }

    public RouterConfig Settings { get; }

    public long Version { get; }

    public DateOnly PricedOn { get; }

    public ModelCatalog Catalog { get; }

    public IReadOnlyList<string> Types { get; }

    public IReadOnlyDictionary<string, Provider> Providers { get; }

    public IReadOnlyList<Model> Models { get; }

    public IReadOnlyList<string> Pools { get; }

    public CustomPatterns Patterns { get; }

    public PrivacyRules Privacy { get; }

    public bool HasRealModel { get; }

    /// <summary>The callers' headers that some provider is sent, in lower case.</summary>
    public ImmutableArray<string> ForwardedHeaders { get; }

    /// <summary>Changes when an id comes to mean another model, or other defaults. Cached answers then no longer apply.</summary>
    public string AnswerRules { get; }

    /// <summary>The prices against which savings are reckoned.</summary>
    public Pricing? Dearest(ModelKind kind) => _dearest.GetValueOrDefault(kind);

    public Model? FindModel(string? id) => id is null ? null : _byId.GetValueOrDefault(id);

    /// <summary>The model with this id, or the members of this pool, or none.</summary>
    public IReadOnlyList<Model> ModelsCalled(string? name) => name is null ? [] : _byName.GetValueOrDefault(name) ?? [];

    /// <summary>An id or a pool wins over a route, an exact name over a pattern, and a longer pattern over a shorter one.</summary>
    public NamedRoute? FindRoute(string name) =>
        Settings.Routes.Count == 0
        || name.Length > LongestRouteName
        || _byName.ContainsKey(name)
        || name.Equals(Model.Auto, StringComparison.OrdinalIgnoreCase)
            ? null
            : Settings
                .Routes.Where(route => NamedRoute.Matches(route.Key, name))
                .OrderBy(route => (route.Key.Contains('*'), -route.Key.Length))
                .FirstOrDefault()
                .Value;

    public string? FindType(string name) => Types.FirstOrDefault(type => Spelling.Same(type, name));

    public RouterError UnknownModel(string id)
    {
        var message = $"There is no model '{Spelling.Shorten(id)}'. Send 'auto', or one of the {Models.Count} ids in /v1/models.";
        return new(ErrorCode.ModelNotFound, message) { Param = "model" };
    }

    private static Pricing? DearestOf(IEnumerable<Model> models) =>
        models.Select(model => model.Pricing).MaxBy(pricing => pricing?.Cost(TypicalUsage));
}
