using System.IO.Enumeration;

namespace FunctionsRouter.Core.Configuration;

/// <summary>A name for a set of models, with options and parameters, so that an app need not name a vendor.</summary>
internal sealed record NamedRoute
{
    /// <summary>Ids. Unset means all. A route grants a key none of them.</summary>
    public IReadOnlyList<string>? Models { get; init; }

    /// <summary>Defaults for a request's options. A request can tighten their guards, and cannot loosen them.</summary>
    public RouteOptions? Options { get; init; }

    /// <summary>Defaults for a request's parameters, over those of the model.</summary>
    public IReadOnlyDictionary<string, JsonElement>? Parameters { get; init; }

    /// <summary>Whether a name fits a pattern in which * stands for any text. Letter case is ignored.</summary>
    public static bool Matches(string pattern, string name) => FileSystemName.MatchesSimpleExpression(pattern, name);

    public RouteOptions AllOptions() => (Options ?? RouteOptions.None) with { OnlyModels = Models ?? Options?.OnlyModels };

    public IEnumerable<KeyValuePair<string, JsonElement>> ParametersMissingFrom(IReadOnlyDictionary<string, JsonElement> given)
    {
        bool IsGiven(string name) => given.GetValueOrDefault(name).Exists();
        var hasLimit = IsGiven("max_tokens") || IsGiven("max_completion_tokens");
        return Parameters?.Where(entry => !IsGiven(entry.Key) && !(hasLimit && entry.Key is "max_tokens" or "max_completion_tokens")) ?? [];
    }
}
