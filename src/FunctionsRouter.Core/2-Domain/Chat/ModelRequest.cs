using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Chat;

/// <summary>What planning, limits and failover need to know of a chat, embedding or image request.</summary>
internal abstract record ModelRequest
{
    public const int AssumedOutputTokens = 500;

    /// <summary>`auto`, a model's id or a pool's name.</summary>
    public string Model { get; init; } = Configuration.Model.Auto;

    public RouteOptions Options { get; init; } = RouteOptions.None;

    /// <summary>The fields for the provider, known to us or not, as the caller sent them.</summary>
    public IReadOnlyDictionary<string, JsonElement> Parameters { get; init; } = new Dictionary<string, JsonElement>();

    /// <summary>The caller's headers that are meant for a provider, such as `anthropic-beta`, by their names in lower case.</summary>
    public IReadOnlyDictionary<string, string>? Headers { get; init; }

    /// <summary>Parameters that are not sent, whether they come from the request or from the model's defaults.</summary>
    public IReadOnlyList<string> Withheld { get; init; } = [];

    /// <summary>Set for a request that came in Anthropic's format.</summary>
    public NativeRequest? Native { get; init; }

    public abstract ModelKind Kind { get; }

    public abstract PromptSize Size { get; }

    public bool IsAuto => Model.Equals(Configuration.Model.Auto, StringComparison.OrdinalIgnoreCase);

    public JsonElement this[string parameter] => Parameters.GetValueOrDefault(parameter);

    public int Choices => Math.Max(1, this["n"].Count() ?? 1);

    public virtual IReadOnlyList<Feature> Needs() => [];

    /// <summary>The output limit that <paramref name="model"/> would be sent, if any.</summary>
    public virtual int? MaxOutputTokens(Model model) => 0;

    /// <summary>The usage to expect from <paramref name="model"/>, given a guess for an unlimited answer.</summary>
    public TokenUsage ExpectedUsage(Model model, int promptTokens, int assumedOutput = AssumedOutputTokens)
    {
        var choices = Math.Max(1, ValueFor(model, "n").Count() ?? 1);
        var output = Math.Min(MaxOutputTokens(model) ?? assumedOutput, model.MaxOutputTokens ?? int.MaxValue);
        return new(promptTokens, (long)output * choices) { Images = Kind == ModelKind.Image ? choices : 0, ServiceTier = TierFor(model) };
    }

    /// <summary>The service tier that the call asks for, in a field that this provider reads.</summary>
    public string? TierFor(Model model) =>
        model.Format switch
        {
            ProviderKind.OpenAI or ProviderKind.AzureOpenAI when model.Rules.RefusedFields?.Contains("service_tier") != true => ValueFor(
                    model,
                    "service_tier"
                )
                .Text(),
            ProviderKind.Bedrock => ValueFor(model, "serviceTier").Get("type").Text(),
            ProviderKind.Anthropic => (Native?.Body.Get("speed") ?? default).Or(ValueFor(model, "speed")).Text(),
            _ => null,
        };

    /// <summary>One entry of <see cref="ParametersFor"/>.</summary>
    public JsonElement ValueFor(Model model, string parameter) =>
        Withheld.Count > 0 && Withheld.Contains(parameter)
            ? default
            : this[parameter].Or(model.Config.Parameters?.GetValueOrDefault(parameter) ?? default);

    /// <summary>The request's parameters over the model's defaults. Null counts as not set.</summary>
    public Dictionary<string, JsonElement> ParametersFor(Model model)
    {
        var merged = model.Config.Parameters is { } defaults ? new Dictionary<string, JsonElement>(defaults) : [];
        foreach (var (name, value) in Parameters)
        {
            if (value.Exists())
            {
                merged[name] = value;
            }
        }

        foreach (var name in Withheld)
        {
            merged.Remove(name);
        }

        return merged;
    }
}
