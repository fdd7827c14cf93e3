using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Chat;

/// <summary>What planning, limits and failover need to know of a chat, embedding or image request.</summary>
internal abstract record ModelRequest
{
    /// <summary>`auto` or a model's id.</summary>
    public string Model { get; init; } = Configuration.Model.Auto;

    public RouteOptions Options { get; init; } = RouteOptions.None;

    /// <summary>The fields for the provider, known to us or not, as the caller sent them.</summary>
    public IReadOnlyDictionary<string, JsonElement> Parameters { get; init; } = new Dictionary<string, JsonElement>();

    /// <summary>The caller's headers that are meant for a provider, such as `anthropic-beta`, by their names in lower case.</summary>
    public IReadOnlyDictionary<string, string>? Headers { get; init; }

    public abstract ModelKind Kind { get; }

    public abstract PromptSize Size { get; }

    public bool IsAuto => Model.Equals(Configuration.Model.Auto, StringComparison.OrdinalIgnoreCase);

    public JsonElement this[string parameter] => Parameters.GetValueOrDefault(parameter);

    public int Choices => Math.Max(1, this["n"].Count() ?? 1);

    public virtual IReadOnlyList<Feature> Needs() => [];

    /// <summary>The output limit that <paramref name="model"/> would be sent, if any.</summary>
    public virtual int? MaxOutputTokens(Model model) => 0;

    /// <summary>The usage to expect from <paramref name="model"/>, given a guess for an unlimited answer.</summary>
    public TokenUsage ExpectedUsage(Model model, int promptTokens, int assumedOutput) =>
        new(promptTokens, (long)(MaxOutputTokens(model) ?? assumedOutput) * Choices) { Images = Kind == ModelKind.Image ? Choices : 0 };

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

        return merged;
    }
}
