using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Queries;

namespace FunctionsRouter.Core.Context;

/// <summary>What planning read from a request, which is enough to plan it again. Stored, and holds no text of the caller's.</summary>
/// <param name="Options">Only those that planning reads.</param>
/// <param name="RuledOut">The models that the request or its caller could not use.</param>
internal sealed record RequestOutline(string Key, string QueryType, int PromptTokens, RouteOptions Options, IReadOnlyList<string> RuledOut)
{
    public IReadOnlyList<TurnDifficulty>? Turns { get; init; }

    public byte[]? Features { get; init; }

    public IReadOnlyList<Feature> Needs { get; init; } = [];

    public int? MaxOutputTokens { get; init; }

    /// <summary>It came in Anthropic's format, whose output limit gives way to a model's window.</summary>
    public bool IsNative { get; init; }

    public int Choices { get; init; } = 1;

    public QueryClassification ToClassification() =>
        QueryClassification.None with
        {
            QueryType = QueryType,
            Turns = Turns,
            Features = Features,
        };

    public ChatRequest ToRequest()
    {
        var parameters = new Dictionary<string, JsonElement> { ["n"] = RouterJson.Element(Choices) };
        if (MaxOutputTokens is { } limit)
        {
            parameters["max_tokens"] = RouterJson.Element(limit);
        }

        return new(new PromptSize([], PromptTokens), Needs)
        {
            Parameters = parameters,
            Native = IsNative ? new(RouterJson.Element(parameters), new([])) : null,
        };
    }
}
